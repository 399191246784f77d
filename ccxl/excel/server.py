"""The process that the add-in starts: `pythonw -I -m ccxl.excel.server CLSID`."""

import os
import sys


def main(class_id: str) -> None:
    # Excel hands down its current folder, often a workbook's, which must not be searched or held.
    os.chdir(sys.prefix)
    import xlwings

    xlwings.serve(class_id)


if __name__ == "__main__":
    main(sys.argv[1])
