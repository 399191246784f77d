"""The UDF module under xlwings' own Import Functions, and the server's start."""

import datetime
import decimal
import io
import os
import re
import sys
from pathlib import Path
from types import SimpleNamespace

from pyvbaanalysis import analyze_module

from ccxl.catalogue import CATEGORY, FUNCTIONS
from ccxl.excel import server
from tests.excel.pywin32_stand_in import OMITTED, com_range, status_code

MODULE = "ccxl.excel.udfs"


def test_import_functions_writes_a_wrapper_for_each_function(xlwings):
    module, written = xlwings.udfs.get_udf_module(MODULE, None), io.StringIO()
    xlwings.udfs.generate_vba_wrapper(MODULE, module, written, SimpleNamespace(Name="plan.xlsm"))
    signatures = dict(re.findall(r"(?m)^Function (\w+)\((.*)\)", written.getvalue()))
    for function in FUNCTIONS:
        typed = f"{function.name}({signatures.pop(function.name)})"
        assert re.sub(r"Optional (\w+)", r"[\1]", typed) == function.signature
        about = getattr(module, function.name).__xlfunc__
        assert (about["category"], about["ret"]["doc"]) == (CATEGORY, function.help)
        assert [each["doc"] for each in about["args"]] == [a.help for a in function.arguments]
    assert not signatures
    source = '#Const App = "Microsoft Excel"\n' + written.getvalue()
    assert [each.message for each in analyze_module(source) if each.severity.value == "error"] == []


def test_range_objects_times_currency_and_omitted_arguments(xlwings):
    calls = com_range(((200.0,), (decimal.Decimal(200),), (None,), (status_code(2042),)))
    aht = com_range(datetime.datetime(1899, 12, 30, 0, 3, tzinfo=datetime.UTC))
    given = (0.8, 20.0, calls, aht, *[OMITTED] * 4)
    result = xlwings.com_server.XLPython().CallUDF(MODULE, "AgentsForSL", given)
    assert result[:3] == [[14], [14], [0]] and result[3][0].startswith("#N/A calls")


def test_the_server_leaves_excels_folder_before_it_serves(xlwings, monkeypatch, tmp_path):
    served = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(xlwings, "serve", lambda name: served.append((name, Path.cwd())))
    server.main("{id}")
    assert served == [("{id}", Path(os.path.realpath(sys.prefix)))]
