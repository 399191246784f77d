"""How a number in a cell is read. Each gives -1 where the number is ambiguous."""


def seconds(cell: str) -> str:
    """Under 1/24 it is an Excel time. From there up to 1 it could be either."""
    return f"IF({cell}<1/24-1E-12,ROUND({cell}*86400,6),IF({cell}<1,-1,{cell}))"


def minutes(cell: str) -> str:
    return f"IF({cell}<=1/24+1E-12,ROUND({cell}*1440,6),IF({cell}<1,-1,{cell}))"


def share(cell: str) -> str:
    return f"IF({cell}>1,{cell}/100,{cell})"


def small_share(cell: str) -> str:
    """A bare 1 could be 1% or 100%."""
    return f"IF({cell}=1,-1,{share(cell)})"
