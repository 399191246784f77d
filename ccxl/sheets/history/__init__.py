"""The workbooks of `ccxl analyse` and `ccxl forecast`."""
