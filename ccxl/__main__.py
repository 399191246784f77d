"""`python -m ccxl`, for PCs where the `ccxl` launcher is blocked."""

from ccxl.cli import main

if __name__ == "__main__":
    main()
