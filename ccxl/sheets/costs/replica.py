"""Table 2 of Smith and Schormans (2017), in its own layout, as formulas."""

from dataclasses import replace

from ccxl.costs import CostInputs
from ccxl.costs import strategies as paper
from ccxl.formulas.costs import COST_DRIVERS
from ccxl.formulas.steps import for_columns, substitute
from ccxl.sheets.kit import (
    GENERAL,
    NOTE,
    WHOLE,
    Book,
    Column,
    Fact,
    Formula,
    Sheet,
    Style,
    between,
    money,
)
from ccxl.sheets.kit.look import BODY

_POUNDS, _PENCE, _SHARE = money("£"), money("£", 2), "0.00%"
_ANY, _UP_TO_ALL = between(0, 1e9), between(0, 1, message="Enter a share from 0% to 100%.")
_RESULT = replace(BODY, bold=True, fill="E4E7EB", align="right")
_NOTES = (
    "1. The paper gives no formulas. These reproduce every figure that it prints.",
    "2. It prints the blocking of the second Contention row as 0.05%. Its costs need 0.053%.",
    "3. The call cost of each No Contention row uses the blocking of its Contention twin. Its lost "
    "calls do not. That is kept here.",
    "4. The text says that the most abandonment loses 595,584 more calls than blocking alone. The "
    "table gives 59,558, which is what its £2.98 million is worked out from.",
    "5. The agents and rates came from simulation and are inputs here, so they do not follow the "
    "calls. The exact model needs up to four more agents for the same targets: see the next sheet.",
)


def add_table_2(book: Book) -> None:
    sheet = book.add_sheet(
        "Table 2",
        "Outline call centre cost model",
        "Table 2 of Smith and Schormans, Holistic assessment of call centre performance, "
        "IET Networks (2017)",
        widths=[21, 13, 15, 12, 11, 12, 15, 15, 14, 16, 17],
        one_page=True,
    )
    sheet.paragraph("Yellow cells hold the paper's inputs. Change one and the table follows.", NOTE)
    _prices(sheet)
    sheet.table("paper", _columns())
    _totals(sheet)
    sheet.heading("Notes")
    for note in _NOTES:
        sheet.paragraph(note)


def _prices(sheet: Sheet) -> None:
    top, given = sheet.row, CostInputs()
    for row, column, label, value, number_format, name in (
        (top, 1, "Call Duration (minutes)", given.aht / 60, GENERAL, "minutes"),
        (top, 3, "Calls per hour", given.calls, WHOLE, "calls"),
        (top, 5, "Call Cost", given.price_per_minute, _PENCE, "price"),
        (top, 8, "Busy Hrs", given.hours_per_day, GENERAL, "hours"),
        (top + 1, 5, "Agent", given.wage, _POUNDS, "wage"),
        (top + 1, 8, "Working Days", given.days_per_year, GENERAL, "days"),
    ):
        sheet.put(row, column, label, Style(align="right" if column > 1 else None, indent=1))
        sheet.input(row, column + 1, value, number_format, _ANY, f"paper_{name}")
    for row, unit, value, label, name in (
        (top, "per minute", paper.OVERHEAD, "Overhead", "overhead"),
        (top + 1, "per hour", paper.AGENT_SHARE, "Agent Cost share", "agent_share"),
    ):
        sheet.put(row, 7, unit, Style(align="left", indent=1))
        sheet.input(row, 10, value, GENERAL, _ANY, f"paper_{name}")
        sheet.put(row, 11, label, Style(align="left", indent=1))
    sheet.row = top + 3


def _columns() -> list[Column]:
    agents, abandoned, patience, blocked = (list(c) for c in zip(*paper.PAPER_ROWS, strict=True))
    names = {n: f"paper_{n}" for n in ("calls", "minutes", "price", "wage", "hours", "days")}
    given = ("agents", "abandon_rate", "time_to_abandon", "blocking_rate")
    formulas = {k: substitute(f, names) for k, f in for_columns(COST_DRIVERS, given).items()}
    call_costs = [
        Formula(
            formulas["call_cost"].replace("billed_blocking", f"{{blocking_rate:{3 + row % 3}}}")
        )
        for row in range(len(agents))
    ]
    categories = ["No Contention", None, None, "Contention", None, None]
    return [
        Column("category", "Category", categories),
        Column("agents", "Agents to reach Service Level", agents, WHOLE, check=_ANY),
        Column("abandon_rate", "Abandonment", abandoned, _SHARE, check=_UP_TO_ALL),
        Column("time_to_abandon", "Time to Abandon (s)", patience, WHOLE, check=_ANY),
        Column("blocking_rate", "Blocking", blocked, "0.000%", check=_UP_TO_ALL),
        Column("call_cost", "Call Cost", call_costs, _PENCE),
        *(
            Column(key, header, Formula(formulas[key]), number_format)
            for key, header, number_format in (
                ("abandoned_call_cost", "Cost Abandoned Calls", money("£", 3)),
                ("agent_cost", "Agent Cost", _POUNDS),
                ("hourly_cost", "Total Hourly Cost", _PENCE),
                ("annual_cost", "Total Annual Cost", _PENCE),
                ("lost_calls", "Annual total of Lost Calls", "#,##0.00"),
            )
        ),
    ]


def _totals(sheet: Sheet) -> None:
    top = sheet.row

    def result(row: int, column: int, label: str, formula: str, name: str, places: int = 2) -> None:
        sheet.put(row, column - 2, label, replace(BODY, align="right", indent=1), 2)
        sheet.put(row, column, Formula(formula), replace(_RESULT, format=money("£", places)))
        sheet.name_cell(f"paper_{name}", row, column)

    def given(row: int, label: str, value: float, number_format: str, name: str) -> None:
        sheet.row = row
        sheet.facts([Fact(label, value, number_format, "", f"paper_{name}", _ANY)], spans=(2, 1, 0))

    annual, lost = "{paper.annual_cost:}", "{paper.lost_calls:}"
    result(top, 10, "Cost Variation", f"MAX({annual})-MIN({annual})", "variation")
    given(top + 1, "Revenue per lost call", CostInputs().revenue_per_call, _POUNDS, "revenue")
    result(top + 1, 10, "Annual Revenue in lost calls", f"MAX({lost})*paper_revenue", "lost", 0)
    extra = f"(MAX({lost})-{{paper.lost_calls:3}})*paper_revenue"
    result(top + 2, 10, "of which beyond blocking alone", extra, "extra_lost", 0)
    given(top + 3, "Service Penalty Level", paper.PENALTY_RATE, _SHARE, "penalty_rate")
    sheet.input(top + 3, 4, paper.PENALTY_MONTHS, '0" months"', between(0, 12), "paper_months")
    contract = "MAX({paper.agent_cost:})*paper_hours*paper_days*paper_overhead/paper_agent_share"
    contract = f"IF(paper_agent_share>0,{contract},0)"
    result(top + 3, 7, "Estimated Contract Value", contract, "contract", 0)
    penalty = "paper_contract*paper_penalty_rate*paper_months/12"
    result(top + 3, 10, "Service Penalties", penalty, "penalty")
