"""The first sheet: the two rosters side by side, and charts through the day."""

import numpy as np

from ccxl.planning.days import DayPlan, description
from ccxl.planning.days.study import OURS
from ccxl.sheets.day.details import COLOURS, ShownDay
from ccxl.sheets.kit import (
    HEADLINE,
    NOTE,
    ONE_PLACE,
    PERCENT,
    SECONDS,
    WARNING,
    WHOLE,
    Book,
    Chart,
    Column,
    Fact,
    Series,
    Sheet,
    Table,
    money,
)
from ccxl.sheets.kit.look import GREY, PALE_BAR

WIDTHS = (44, 22, 22, 22)
_MEASURES = {
    "agent_hours": ("Agent hours", ONE_PLACE),
    "scheduled_hours": ("Scheduled hours, with shrinkage", ONE_PLACE),
    "cost": ("Cost", None),
    "peak_agents": ("Agents at the peak", WHOLE),
    "promised_service_level": ("Service level promised", PERCENT),
    "service_level": ("Service level delivered", PERCENT),
    "lowest_interval": ("Service level in the worst interval", PERCENT),
    "lowest_instant": ("Service level at the worst instant", PERCENT),
    "intervals_missed": ("Intervals that miss a target", WHOLE),
    "asa": ("Average speed of answer", SECONDS),
    "abandon_rate": ("Calls abandoned", PERCENT),
    "blocking_rate": ("Calls blocked", PERCENT),
    "occupancy": ("Occupancy", PERCENT),
}
_HOW_TO = (
    "A promise from the Erlang formulas takes each interval on its own. What is delivered follows "
    "the queue through the day, if the forecast is right. These are values, not formulas: to try a "
    "change, edit the Intervals sheet, save, and run ccxl day on this file."
)


def add_summary(book: Book, sheet: Sheet, plan: DayPlan, shown: ShownDay, instants: Table) -> None:
    sheet.paragraph(" ".join(description.outcomes(plan)), HEADLINE)
    if plan.verdict:
        sheet.paragraph(plan.verdict)
    for warning in plan.warnings:
        sheet.paragraph(warning, WARNING)
    sheet.gap()
    _add_comparison(sheet, plan)
    _add_interval_charts(book, sheet, plan, shown)
    if instants.length:
        names = description.roster_names(plan)
        keys = {"plan": "plan_service_level", OURS: "service_level"}
        lines = [Series(keys[k], label=names[k], colour=COLOURS[k]) for k in keys if k in names]
        title = f"Service level at each instant{shown.title}"
        sheet.chart(Chart(title, instants, "time", lines, y_format="0%", y_limits=(0, 1)), rows=15)
    sheet.heading("What was assumed")
    sheet.facts(_inputs(plan), spans=(1, 3, 0))
    if plan.notes:
        sheet.heading("Notes")
        for note in plan.notes:
            sheet.paragraph(note, NOTE)


def _add_comparison(sheet: Sheet, plan: DayPlan) -> None:
    unused = {
        "scheduled_hours": not plan.settings.shrinkage,
        "cost": "wage" not in plan.intervals,
        "abandon_rate": not plan.summary.abandon_rate.any(),
        "blocking_rate": not plan.summary.blocking_rate.any(),
    }
    keys = [key for key in _MEASURES if not unused.get(key)]
    formats = [_MEASURES[key][1] or money(plan.settings.currency) for key in keys]
    names = description.roster_names(plan)
    labels = [_MEASURES[key][0] for key in keys]
    columns = [Column("measure", "If the forecast is right", labels, span=4 - len(names))]
    for roster, name in names.items():
        columns.append(Column(roster, name, plan.summary.loc[roster, keys].tolist(), formats))
    sheet.table("comparison", columns)
    sheet.row -= 1
    sheet.paragraph(_HOW_TO, NOTE)
    sheet.gap()


def _add_interval_charts(book: Book, sheet: Sheet, plan: DayPlan, shown: ShownDay) -> None:
    rows, names = shown.intervals, description.roster_names(plan)
    columns = [Column("time", "Time", rows.start.dt.strftime("%H:%M").tolist())]
    agents, levels = [], []

    def add(chart: list[Series], key: str, label: str, kind: str, colour: str) -> None:
        if key in rows:
            values = rows[key].where(rows.calls > 0) if chart is levels else rows[key]
            columns.append(Column(key, label, values.to_numpy(float)))
            chart.append(Series(key, kind, colour=colour))  # type: ignore[arg-type]

    add(agents, "erlangs", "Load in Erlangs", "bar", PALE_BAR)
    add(agents, "plan_agents", names.get("plan", ""), "line", COLOURS["plan"])
    add(agents, "fixed", names.get("fixed", ""), "dashed", COLOURS["fixed"])
    add(agents, "agents", names[OURS], "line", COLOURS[OURS])
    add(levels, "plan_promised", "Interval plan promises", "dashed", COLOURS["plan"])
    add(levels, "plan_delivered", "Interval plan delivers", "line", COLOURS["plan"])
    add(levels, "service_level", f"{names[OURS]} delivers", "line", COLOURS[OURS])
    lowest, target = rows[[s.key for s in levels]].min().min(), plan.settings.targets.service_level
    if target is not None:
        columns.append(Column("target", "Target", [target] * len(rows)))
        levels.append(Series("target", "dashed", colour=GREY))
    floor = max(np.floor(min(lowest, target or 1) * 10 - 0.2) / 10, 0)
    table = book.add_sheet("Chart data", hidden=True).table("chart", columns)
    title = f"Service level in each interval{shown.title}"
    sheet.chart(Chart(title, table, "time", levels, y_format="0%", y_limits=(floor, 1)), rows=16)
    sheet.new_page()
    sheet.chart(Chart(f"Agents{shown.title}", table, "time", agents, y_format=WHOLE), rows=15)


def _inputs(plan: DayPlan) -> list[Fact]:
    targets = plan.settings.targets
    facts = []
    if targets.service_level is not None:
        goal = f"{targets.service_level * 100:g}% in {targets.answer_time} s ({targets.definition})"
        facts.append(Fact("Service level target", goal.replace(".0 s", " s")))
    limits = (
        Fact("Longest average speed of answer", targets.max_asa, SECONDS),
        Fact("Most calls abandoned", targets.max_abandon, PERCENT),
        Fact("Highest occupancy", targets.max_occupancy, PERCENT),
    )
    facts += [fact for fact in limits if fact.value is not None]
    facts += [Fact(label, text) for label, text in description.assumptions(plan).items()]
    return [*facts, Fact("Most numerical error in a share", plan.error_bound, "0E+00")]
