"""The figures that Robbins reports, to set beside a rerun. No calculation uses them."""

from ccxl.simulation.studies.robbins import MEASURES


def _row(waiting: float, asa: float, *other_shares: float) -> dict[str, float]:
    """A row as printed: shares in points, and ASA in seconds."""
    shares = [round(points / 100, 6) for points in (waiting, *other_shares)]
    return dict(zip(MEASURES, [shares[0], asa, *shares[1:]], strict=True))


def _pairs(names: tuple[str, ...], *values: float) -> dict[tuple[str, str], float]:
    """The lower triangle of a correlation matrix, row by row."""
    pairs = [(row, column) for index, row in enumerate(names) for column in names[:index]]
    return dict(zip(pairs, values, strict=True))


POINTS = 1000
REPLICATIONS = 500
ERLANG_A_CLOSER = 0.635

# Tables 3 and 6.
STATISTICS = {
    "Erlang C": {
        "min": _row(-8.0, -2.80, -51.6, -14.3, 0.0),
        "mean": _row(8.0, 33.40, -7.8, -2.4, 2.9),
        "max": _row(49.4, 1098.96, 3.6, 0.0, 14.0),
        "skew": dict(zip(MEASURES, (1.30, 5.79, -1.56, -1.46, 1.33), strict=True)),
    },
    "Erlang A": {
        "min": _row(-9.1, -15.05, -1.8, -2.6, -0.3),
        "mean": _row(-1.3, -1.02, 1.2, -0.3, 1.2),
        "max": _row(3.3, 0.83, 13.2, 1.3, 4.8),
        "skew": dict(zip(MEASURES, (-1.14, -2.87, 2.05, -1.03, 1.07), strict=True)),
    },
}

# Tables 2 and 5.
_IN_BOTH = ("simulated_abandon_rate", "wait_probability", "asa", "service_level")
CORRELATIONS = {
    "Erlang C": _pairs(
        (*_IN_BOTH, "occupancy"),
        *(0.867, 0.766, 0.722, -0.880, -0.987, -0.759, 0.970, 0.861, 0.745, -0.873),
    ),
    "Erlang A": _pairs(
        (*_IN_BOTH, "abandon_rate"),
        *(-0.005, -0.622, 0.468, 0.360, -0.790, -0.776, -0.033, 0.783, 0.432, -0.823),
    ),
}

# Tables 4 and 7, where the clusters are called green, yellow and red.
CLUSTERS = {
    "Erlang C": {
        "low": {"points": 661, **_row(1.25, 3.30, -1.19, -1.04, 1.54)},
        "moderate": {"points": 278, **_row(17.99, 48.28, -17.20, -4.27, 4.89)},
        "high": {"points": 61, **_row(34.90, 291.73, -36.67, -8.59, 8.99)},
    },
    "Erlang A": {
        "low": {"points": 599, **_row(-0.21, -0.45, 0.40, 0.01, 0.64)},
        "moderate": {"points": 286, **_row(-2.22, -1.40, 1.76, -0.59, 1.59)},
        "high": {"points": 115, **_row(-4.53, -3.03, 4.20, -1.42, 2.71)},
    },
}

# The text on Figures 4 and 8 names only the leading factors.
LEADING_FACTORS = {"Erlang C": ("offered_occupancy", "agents"), "Erlang A": ("forecast_error",)}

# Table 8: each factor's mean where Erlang C is the closer, and where Erlang A is.
MEANS_WHERE_CLOSER = {
    "agents": (65.0, 49.8),
    "offered_occupancy": (0.7474, 0.8275),
    "aht": (10.46 * 60, 11.28 * 60),
    "patience_scale": (342.5, 323.5),
    "forecast_error": (0.136, 0.081),
    "patience_shape": (1.002, 0.999),
    "aht_cv": (1.008, 0.996),
    "balking": (0.1102, 0.1328),
    "agent_spread": (0.071, 0.077),
}
