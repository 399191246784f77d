"""Call-centre planning in Excel, with exact maths."""

from ccxl.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError"]
