"""The models as native Excel formulas, and the means to work those formulas out."""
