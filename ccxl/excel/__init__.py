"""The Excel add-in.

A formula calls a VBA wrapper (`addin`), which calls xlwings' COM server (`server`), which calls a
UDF (`udfs`), which applies the cell rules (`cells`) around a model. `installation` puts the add-in
in place and `doctor` checks it.
"""
