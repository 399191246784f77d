"""Robbins' tables from a rerun of the experiment: sizes, correlations, clusters and drivers."""

import contextlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from scipy.cluster import vq

from ccxl.simulation.kernel import Floats
from ccxl.simulation.studies.robbins import MEASURES, Experiment

CLUSTERS = ("low", "moderate", "high")
CORRELATED = ("simulated_abandon_rate", *MEASURES)
_RESTARTS = 30


@dataclass(frozen=True, eq=False)
class Findings:
    """One formula's errors. Tables are keyed by measure, cluster or factor.

    `importance` is the F statistic of each factor between the clusters, largest first.
    """

    statistics: dict[str, dict[str, float]]
    correlations: dict[str, dict[str, float]]
    cluster: NDArray[np.int64]
    clusters: dict[str, dict[str, float]]
    importance: dict[str, float]


def find(experiment: Experiment, formula: str) -> Findings:
    errors = experiment.errors[formula]
    table = np.column_stack([errors[name] for name in MEASURES])
    summaries = {"min": np.min, "mean": np.mean, "max": np.max, "skew": stats.skew}
    correlations = np.atleast_2d(np.corrcoef([experiment.simulated["abandon_rate"], *table.T]))
    cluster = three_clusters(table, experiment.seed)
    members = [cluster == index for index in range(len(CLUSTERS))]
    importance = {
        name: float(stats.f_oneway(*(values[rows] for rows in members)).statistic)
        for name, values in experiment.factors.items()
    }
    return Findings(
        statistics={
            label: {name: float(summary(errors[name])) for name in MEASURES}
            for label, summary in summaries.items()
        },
        correlations={
            name: dict(zip(CORRELATED, row.tolist(), strict=True))
            for name, row in zip(CORRELATED, correlations, strict=True)
        },
        cluster=cluster,
        clusters={
            label: {
                "points": int(rows.sum()),
                **{name: float(errors[name][rows].mean()) for name in MEASURES},
            }
            for label, rows in zip(CLUSTERS, members, strict=True)
        },
        importance=dict(sorted(importance.items(), key=lambda item: -item[1])),
    )


def three_clusters(errors: Floats, seed: int) -> NDArray[np.int64]:
    """k-means on errors scaled to unit variance. Clusters are numbered from the smallest errors."""
    scaled, random = vq.whiten(errors), np.random.default_rng(seed)
    fits = []
    for _ in range(_RESTARTS):
        with contextlib.suppress(vq.ClusterError):
            fits.append(
                vq.kmeans2(scaled, len(CLUSTERS), 50, minit="++", missing="raise", seed=random)
            )
    centres, labels = min(fits, key=lambda fit: ((scaled - fit[0][fit[1]]) ** 2).sum())
    return np.argsort(np.argsort(np.linalg.norm(centres, axis=1)))[labels]


def erlang_a_is_closer(experiment: Experiment) -> NDArray[np.bool_]:
    """The points at which Erlang A is nearer than Erlang C to the share of calls that wait."""
    c, a = (abs(experiment.errors[name]["wait_probability"]) for name in ("Erlang C", "Erlang A"))
    return a < c
