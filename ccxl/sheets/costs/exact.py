"""The six strategies, staffed live by the exact model."""

from dataclasses import replace

from ccxl.costs import CostInputs
from ccxl.costs.strategies import NAMES
from ccxl.formulas.costs import COST_DRIVERS
from ccxl.formulas.steps import for_columns, substitute
from ccxl.sheets import form
from ccxl.sheets.kit import NOTE, PERCENT, WHOLE, Book, Chart, Column, Formula, Series, money
from ccxl.sheets.working import Cases, Goals, add_working, shown
from ccxl.units import as_seconds

_MEANINGS = {
    "calls": "valid_calls",
    "minutes": "valid_handle_time/60",
    "price": "valid_price_per_minute",
    "wage": "valid_wage",
    "hours": "valid_hours_per_day",
    "days": "valid_days_per_year",
    "billed_blocking": "{blocking_rate}",
    "time_to_abandon": "{working.given_patience}",
}
_HOW_TO = (
    "Change a yellow cell and each strategy is staffed and costed again. The money follows Table "
    "2's arithmetic, so an abandoned call is charged for the callers' patience in whole minutes. "
    "Lines cost nothing here."
)


def add_exact_model(book: Book, given: CostInputs) -> None:
    inputs = form.Form(book)
    sheet = book.add_sheet(
        "Exact model",
        "Six strategies, by the exact model",
        "Three kinds of caller, with and without a limit on lines",
        widths=[32, 10, 9, 14, 10, 10, 13, 12, 10, 14, 11, 14, 14],
        one_page=True,
    )
    cheapest = "INDEX({exact.name:},MATCH(MIN({exact.total_cost:}),{exact.total_cost:},0))"
    label = given.currency.replace('"', '""').replace("{", "{{").replace("}", "}}")
    answer = form.sentence(
        f"Cheapest with lost revenue counted: {{}}, at {label}{{}} a year.",
        cheapest,
        "FIXED(MIN({exact.total_cost:}),0)",
    )
    form.headline(sheet, f'IF(COUNT({{exact.total_cost:}})=0,"The load is too large.",{answer})')
    sheet.paragraph(_HOW_TO, NOTE)
    top = sheet.row
    for title, column, spans, items in (
        ("The centre", 1, (1, 1, 0), _centre(given)),
        ("Targets", 4, (3, 1, 0), [i.holding(_target(given, i.name)) for i in form.TARGETS]),
        ("Money", 9, (3, 1, 0), _prices(given)),
    ):
        sheet.row = top
        sheet.heading(title, column, sum(spans))
        sheet.facts(inputs.facts(*items), column, spans)
    sheet.row = top + len(form.TARGETS) + 2
    table = sheet.table("exact", _columns(given.currency))
    total = table.address("total_cost")
    best = f"${table.letter('total_cost')}{table.top}=MIN({total})"
    sheet.highlight(table.address("name", "total_cost"), best, good=True)
    series = [Series("annual_cost", "bar"), Series("lost_revenue", "bar")]
    sheet.chart(
        Chart("A year's cost of each strategy", table, "name", series, stacked=True), rows=15
    )
    cases = Cases(
        minutes="60",
        patience=[0, "valid_patience", "valid_short_patience"] * 2,
        lines=[0] * 3 + ["valid_lines"] * 3,
    )
    measures = ("service_level", "abandon_rate", "blocking_rate")
    add_working(book, "working", len(NAMES), cases, goals=Goals(), measures=measures)
    inputs.finish()


def _target(given: CostInputs, name: str) -> object:
    return as_seconds(getattr(given.targets, name))


def _centre(given: CostInputs) -> list[form.Input]:
    return [
        form.CALLS.holding(given.calls, label="Calls an hour"),
        form.HANDLE_TIME.holding(given.aht),
        form.LINES.holding(given.lines, label="Lines, where limited"),
        form.PATIENCE.holding(given.patience, label="Patient callers wait (seconds)"),
        form.PATIENCE.holding(
            given.short_patience, name="short_patience", label="Impatient callers wait (seconds)"
        ),
    ]


def _prices(given: CostInputs) -> list[form.Input]:
    price = replace(form.WAGE, format=money(given.currency, 2))
    return [
        price.holding(given.price_per_minute, name="price_per_minute", label="Call cost a minute"),
        price.holding(given.wage, label="Agent cost an hour"),
        price.holding(
            given.revenue_per_call, name="revenue_per_call", label="Revenue in a lost call"
        ),
        form.Input("hours_per_day", "Busy hours a day", given.hours_per_day, 0, 24, optional=True),
        form.Input(
            "days_per_year", "Working days a year", given.days_per_year, 0, 366, optional=True
        ),
    ]


def _columns(currency: str) -> list[Column]:
    drivers = for_columns(COST_DRIVERS, ("agents", "abandon_rate", "blocking_rate"))
    formulas = {key: substitute(formula, _MEANINGS) for key, formula in drivers.items()}
    formulas |= {
        "lost_revenue": "{lost_calls}*valid_revenue_per_call",
        "total_cost": "ROUND({annual_cost}+{lost_revenue},3)",
    }
    whole = money(currency)
    agents = 'IF({working.problem}="",{working.needed},{working.problem})'
    return [
        Column("name", "Strategy", NAMES),
        Column("agents", "Agents", Formula(agents), WHOLE, width=13),
        *(
            Column(
                key,
                header,
                Formula(shown(formulas.get(key, f"{{working.{key}}}"), "{working.problem}")),
                number_format,
            )
            for key, header, number_format in (
                ("service_level", "Service level", PERCENT),
                ("abandon_rate", "Abandonment", "0.00%"),
                ("blocking_rate", "Blocking", "0.00%"),
                ("call_cost", "Call cost an hour", whole),
                ("abandoned_call_cost", "Abandoned calls an hour", money(currency, 2)),
                ("agent_cost", "Agent cost an hour", whole),
                ("hourly_cost", "Total an hour", whole),
                ("annual_cost", "Running cost", whole),
                ("lost_calls", "Lost calls a year", WHOLE),
                ("lost_revenue", "Lost revenue", whole),
                ("total_cost", "Total a year", whole),
            )
        ),
    ]
