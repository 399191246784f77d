"""What an analysis means for a planner, in plain words."""

from dataclasses import dataclass

from ccxl.history.analysis import Analysis
from ccxl.history.arrivals import Evidence

SIGNIFICANCE = 0.05
_NOTABLE_ABANDONMENT = 0.005
_NOTABLE_FORECAST_ERROR = 0.03
_NOTABLE_GAP = 0.02
_NOTABLE_OPTIMISM = 0.05


@dataclass(frozen=True)
class Advice:
    model: str
    reason: str
    findings: tuple[str, ...]


def advise(analysis: Analysis, forecast_error: float | None = None) -> Advice:
    """The model to plan with and why, and a sentence or two on each thing worth knowing."""
    found = [
        patience_finding(analysis),
        comparison_finding(analysis),
        handle_time_finding(analysis),
        None if analysis.arrivals.poisson is None else poisson_finding(analysis.arrivals.poisson),
        _volume_finding(analysis, forecast_error),
    ]
    return Advice(*_model(analysis), tuple(filter(None, found)))


def _model(analysis: Analysis) -> tuple[str, str]:
    share = None if analysis.abandoned is None else analysis.abandoned / analysis.offered
    if analysis.patience is None:
        if share == 0:
            return (
                "Erlang C",
                "No caller hung up, among the calls that were read, so there is no patience to "
                "allow for.",
            )
        known = (
            "The history does not say who hung up"
            if share is None
            else (f"{share:.1%} of callers hung up, but the history does not give their patience")
        )
        return "Erlang C", f"{known}. Erlang C assumes that nobody does, so it tends to overstaff."
    if share is None:
        return (
            "Erlang A",
            "The service you gave is better than Erlang C allows, as callers hang up.",
        )
    if share < _NOTABLE_ABANDONMENT:
        return "Erlang A", (
            f"Only {share:.2%} of callers hung up, so Erlang C will give much the same plan."
        )
    return "Erlang A", (
        f"{share:.1%} of callers hung up. That shortens the queue for the rest, which Erlang C "
        "ignores."
    )


def patience_finding(analysis: Analysis) -> str | None:
    naive = analysis.waiting.abandoners_wait if analysis.waiting else None
    if not (naive and analysis.patience and analysis.patience > 1.2 * naive):
        return None
    return (
        f"Callers who hung up had waited {naive:,.0f} s on average. Do not plan with that: the "
        "more patient were answered before they gave up. Allowing for them, patience is "
        f"{analysis.patience:,.0f} s, {analysis.patience / naive:.1f} times as long."
    )


def comparison_finding(analysis: Analysis) -> str | None:
    if analysis.comparison is None:
        return None
    scores = analysis.comparison.summary.iloc[0]
    closer = analysis.comparison.closer_model
    if scores["measure"] != "service level":
        return closer and f"{closer} comes closer to the {scores['measure']} that you had."
    sentence = (
        f"Your service level was {scores['actual']:.1%}. With the same calls and agents, Erlang C "
        f"gives {scores['erlang_c']:.1%}"
    )
    if closer is None:
        return f"{sentence}."
    sentence += f" and Erlang A {scores['erlang_a']:.1%}. Hour by hour, {closer} is closer."
    if (optimism := scores["erlang_a"] - scores["actual"]) > _NOTABLE_OPTIMISM:
        sentence += (
            f" Erlang A promises {100 * optimism:.0f} points too much: check that handle time "
            "includes after-call work, and that the agents were all taking calls."
        )
    return sentence


def handle_time_finding(analysis: Analysis) -> str | None:
    if analysis.handle_times is None or analysis.aht_cv is None:
        return None
    best, cv = analysis.handle_times.best, analysis.aht_cv
    fit = analysis.handle_times.fits.set_index("distribution").loc[best]
    sentence = f"Of three distributions, the {best} fits handle times best."
    if fit["distance"] > _NOTABLE_GAP and fit["kolmogorov_smirnov_p"] <= SIGNIFICANCE:
        sentence = f"None of three distributions fits handle times well. The {best} is nearest."
    if abs(cv - 1) < 0.15:
        return f"{sentence} The spread (cv {cv:.2f}) is close to the 1 that the formulas assume."
    amount = "more" if cv > 1 else "less"
    return (
        f"{sentence} Calls vary {amount} in length (cv {cv:.2f}) than the formulas assume (cv 1). "
        "ccxl simulate shows what that does to a plan."
    )


def poisson_finding(test: Evidence) -> str:
    if test.p_value >= SIGNIFICANCE:
        return "Within each quarter of an hour, calls arrive at random, as the formulas assume."
    if test.statistic < _NOTABLE_GAP:
        return (
            "Within each quarter of an hour, calls arrive almost at random. The departure is real "
            "but small."
        )
    return (
        "Within each quarter of an hour, calls do not arrive at random. If they come in bursts, "
        "waits will be longer than the formulas say."
    )


def _volume_finding(analysis: Analysis, forecast_error: float | None) -> str | None:
    if forecast_error is not None:
        sentence = (
            f"Forecasts of your past, up to a week ahead, missed the call rate by about "
            f"{forecast_error:.1%}."
        )
        if forecast_error < _NOTABLE_FORECAST_ERROR:
            return sentence
        return f"{sentence} To meet the target on most days, plan with --confidence."
    spread = analysis.arrivals.overdispersion
    if spread is None or spread.p_value >= SIGNIFICANCE:
        return None
    return (
        f"From week to week, the call rate at the same time of day varies by about "
        f"{spread.rate_cv:.0%} beyond chance. A plan for the average week will often miss."
    )
