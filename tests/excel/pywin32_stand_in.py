"""Lets xlwings' real Windows modules load on any system, with stand-ins for pywin32 alone."""

import contextlib
import ctypes
import importlib
import sys
from unittest import mock

RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
OMITTED = -2147352572
_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone "
    "win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy "
    "win32com.server.util"
)
_LOADED_AFRESH = (
    "xlwings._xlwindows",
    "xlwings._win32patch",
    "xlwings.udfs",
    "xlwings.com_server",
    "ccxl.excel.udfs",
)


def status_code(error_number):
    """The integer that pywin32 makes of CVErr(error_number)."""
    return 0x800A0000 + error_number - 2**32


def com_range(value):
    """A column as xlwings' own add-in passes it: an object, whose Value is read from Python."""
    interface = mock.Mock()
    interface.GetTypeInfo().GetTypeAttr().iid = RANGE_INTERFACE
    size = {"Rows.Count": len(value) if isinstance(value, tuple) else 1, "Columns.Count": 1}
    return mock.MagicMock(_oleobj_=interface, Value=value, **size)


def _stand_ins():
    modules = {name: mock.MagicMock(name=name) for name in _PYWIN32.split()}
    for name, module in modules.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(modules[parent], child, module)
    modules["pythoncom"].__file__ = "pythoncom.dll"
    modules["pywintypes"].com_error = type("com_error", (Exception,), {})
    modules["pywintypes"].TimeType = type("TimeType", (), {})
    modules["pywintypes"].IID = str
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(modules["win32com.client"], name, type(name, (), {}))

    def unwrap(value):
        raise ValueError("not a wrapped Python object")

    modules["win32com.server.util"].unwrap = unwrap
    return modules


@contextlib.contextmanager
def windows_xlwings():
    """Yield xlwings with its Windows engine, decorators and COM server class in place."""
    import xlwings

    stand_ins = _stand_ins()
    before = {name: sys.modules.pop(name, None) for name in (*stand_ins, *_LOADED_AFRESH)}
    sys.modules.update(stand_ins)
    libraries = {name: mock.MagicMock() for name in ("oledll", "windll", "PyDLL")}
    with mock.patch.multiple(ctypes, create=True, **libraries):
        windows = importlib.import_module("xlwings._xlwindows")
        udfs = importlib.import_module("xlwings.udfs")
        server = importlib.import_module("xlwings.com_server")
    engine = xlwings.Engine(impl=windows.engine)
    try:
        with (
            mock.patch.dict(xlwings.engines.engines_by_name, excel=engine),
            mock.patch.multiple(xlwings, func=udfs.xlfunc, arg=udfs.xlarg, ret=udfs.xlret),
        ):
            yield xlwings
    finally:
        server.loop.close()
        for name, module in before.items():
            sys.modules.pop(name, None)
            if module:
                sys.modules[name] = module
