"""Workbooks: layout, styles and charts."""
