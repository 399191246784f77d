"""Agents, lines, patience and money, traded against each other as in Smith and Schormans (2017)."""

from collections.abc import Sequence

from ccxl.formulas import staffing
from ccxl.formulas.steps import Steps
from ccxl.sheets import form
from ccxl.sheets.kit import (
    NOTE,
    PERCENT,
    SECONDS,
    WHOLE,
    Book,
    Chart,
    Column,
    Fact,
    Formula,
    Series,
    Sheet,
    Table,
)
from ccxl.sheets.working import Cases, Source, add_working, shown

_PATIENCES = (30, 60, 120, 180, 240, 300)
#: The analytical columns of Table 1 as printed. It has none for limited lines.
_PRINTED = {
    "mean_wait": (0.59, 1.023, 1.696, 2.225, 2.66, 3.04, 11.3, None),
    "wait_probability": (0.1298, 0.1626, 0.199, 0.2112, 0.2368, 0.2488, 0.3756, None),
    "abandon_rate": (0.0196, 0.01705, 0.0141, 0.0124, 0.0111, 0.0102, 0, None),
}
_WANTED = ("mean_wait", "wait_probability", "abandon_rate", "blocking_rate", "queue_length")
_POINTS, _COST_ROWS = 18, 400
_LOAD = "valid_calls*valid_handle_time/3600"
_FINE, _FINE_SECONDS = "0.00%", '0.000" s"'
_SUBTITLE = "For the centre on the first sheet"


def trade_offs_book() -> Book:
    book = Book("Trade-offs")
    inputs = form.Form(book)
    _table_1(book, inputs)
    _against_agents(book)
    _against_lines(book, inputs)
    _cost_curve(book, inputs)
    _working(book)
    inputs.finish()
    return book


def _column(key: str, header: str, table: str, measure: str, number_format: str) -> Column:
    cell = shown(f"{{{table}.{measure}}}", f"{{{table}.problem}}", unbounded=True, instead="-")
    return Column(key, header, Formula(cell), number_format)


def _table_1(book: Book, inputs: form.Form) -> None:
    sheet = book.add_sheet(
        "Table 1",
        "Patience and lines shorten the queue",
        "After Smith and Schormans, Holistic assessment of call centre performance, IET Networks "
        "(2017). The inputs are theirs.",
        widths=[27, *[13] * 7],
        one_page=True,
    )
    form.headline(
        sheet, form.sentence("{} agents take {} Erlangs.", "valid_agents", f"FIXED({_LOAD},1)")
    )
    sheet.paragraph("Change the yellow cells. Every sheet of this workbook follows them.", NOTE)
    sheet.heading("The centre")
    centre = (
        form.CALLS.holding(2400, label="Calls an hour"),
        form.HANDLE_TIME.holding(300),
        form.Input("agents", "Agents", 210, 0, 1e4, WHOLE, optional=True, whole=True),
        form.LINES.holding(240, optional=False, note="In service plus waiting, where limited"),
        form.PATIENCE.holding(120, optional=False, note="For the curves on the other sheets"),
    )
    sheet.facts(inputs.facts(*centre), spans=(1, 1, 4))
    inputs.require(f"{_LOAD}<=5000", "This workbook covers loads up to 5,000 Erlangs.")
    names = [*(f"Patience {patience} s" for patience in _PATIENCES), "Nobody hangs up"]
    columns = [Column("case", "Callers", [*names, "The same, with limited lines"])]
    for key, header, number_format in (
        ("mean_wait", "Mean wait", _FINE_SECONDS),
        ("wait_probability", "Calls that wait", _FINE),
        ("abandon_rate", "Abandoned", "0.000%"),
    ):
        columns.append(_column(key, header, "patient", key, number_format))
        columns.append(Column(f"printed_{key}", "As printed", _PRINTED[key], number_format))
    sheet.table(
        "paper", [*columns, _column("blocked", "Blocked", "patient", "blocking_rate", "0.000%")]
    )
    busy = "({patient.wait_probability:7}+{patient.blocking_rate:7})"
    spare = f"(valid_agents-{_LOAD})"
    reach = f"{spare}*(valid_lines-valid_agents)/valid_agents"
    equation_8 = form.unless_problem(
        f"{busy}*valid_handle_time/{spare}*GAMMA.DIST({reach},2,1,TRUE)",
        f'OR(input_problem<>"",{spare}<=0,valid_lines<valid_agents)',
    )
    note = "The paper's approximation of the last row's mean wait"
    sheet.facts(
        [Fact("Equation 8", equation_8, _FINE_SECONDS, note, "equation_8")], spans=(1, 1, 4)
    )
    sheet.paragraph(
        "The mean wait is over all calls that get a line, answered or not. The printed figures are "
        "for the paper's inputs. It cuts its digits short, and its 21.12% is a misprint of 22.12%.",
        NOTE,
    )


def _charts(sheet: Sheet, table: Table, x: str, *charts: tuple[str, Sequence[str], str]) -> None:
    top, span = sheet.row, len(sheet.widths) // len(charts)
    for number, (title, keys, y_format) in enumerate(charts):
        sheet.row = top
        series = [Series(key) for key in keys]
        limits = (0, 1 if y_format == "0%" else None)
        across = table.columns[x].header
        chart = Chart(title, table, x, series, "", across, y_format=y_format, y_limits=limits)
        sheet.chart(chart, 1 + number * span, span, 15)


def _against_agents(book: Book) -> None:
    sheet = book.add_sheet(
        "Agents", "Waiting and blocking against agents", _SUBTITLE, widths=[15] * 8, one_page=True
    )
    table = sheet.table(
        "by_agents",
        [
            Column("agents", "Agents", Formula("{plain.given_agents}"), WHOLE),
            _column("plain", "Wait: Erlang C", "plain", "wait_probability", PERCENT),
            _column("limited", "Wait: limited lines", "limited", "wait_probability", PERCENT),
            _column("leaving", "Wait: with patience", "leaving", "wait_probability", PERCENT),
            _column("blocked", "Blocked: limited lines", "limited", "blocking_rate", _FINE),
            _column("plain_wait", "Mean wait: Erlang C", "plain", "mean_wait", SECONDS),
            _column("limited_wait", "Mean wait: limited lines", "limited", "mean_wait", SECONDS),
            _column("leaving_wait", "Mean wait: with patience", "leaving", "mean_wait", SECONDS),
        ],
        freeze=True,
        length=_POINTS,
    )
    _charts(
        sheet,
        table,
        "agents",
        ("Calls that wait or are blocked", ("plain", "limited", "leaving", "blocked"), "0%"),
        ("Mean wait", ("limited_wait", "leaving_wait"), '0" s"'),
    )


def _against_lines(book: Book, inputs: form.Form) -> None:
    sheet = book.add_sheet(
        "Lines", "Waiting and blocking against lines", _SUBTITLE, widths=[22] * 6, one_page=True
    )

    def needed(row: int) -> Formula:
        lines = f"{{sized.lines_needed:{row}}}"
        return form.unless_problem(f'IF({lines}<{staffing.MOST_LINES},{lines},"too few agents")')

    target = form.share_input("max_blocking", "Highest blocking", 0.005, low=0.0001)
    sheet.facts(
        [
            *inputs.facts(target),
            Fact(
                "Lines needed if nobody hangs up",
                needed(0),
                WHOLE,
                name="lines_if_patient",
                bold=True,
            ),
            Fact(
                "Lines needed with patience",
                needed(1),
                WHOLE,
                name="lines_with_patience",
                bold=True,
            ),
            Fact(
                "Lines needed if no call waits (Erlang B)", needed(2), WHOLE, name="lines_erlang_b"
            ),
        ],
        spans=(2, 1, 0),
    )
    table = sheet.table(
        "by_lines",
        [
            Column("lines", "Lines", Formula("{holding.given_lines}"), WHOLE),
            _column("blocked", "Blocked: nobody hangs up", "holding", "blocking_rate", _FINE),
            _column("blocked_leaving", "Blocked: with patience", "both", "blocking_rate", _FINE),
            _column("abandoned", "Abandoned: with patience", "both", "abandon_rate", _FINE),
            _column("wait", "Mean wait: nobody hangs up", "holding", "mean_wait", SECONDS),
            _column("wait_leaving", "Mean wait: with patience", "both", "mean_wait", SECONDS),
        ],
        length=_POINTS,
    )
    _charts(
        sheet,
        table,
        "lines",
        ("Calls lost", ("blocked", "blocked_leaving", "abandoned"), PERCENT),
        ("Mean wait", ("wait", "wait_leaving"), '0" s"'),
    )


def _cost_curve(book: Book, inputs: form.Form) -> None:
    sheet = book.add_sheet(
        "Cost",
        "The number of agents that costs least",
        f"{_SUBTITLE}, with its patience and its lines",
        widths=[14] * 9,
        one_page=True,
    )
    answer = form.sentence(
        "{} agents cost least: {} an hour.", "cheapest_agents", "FIXED(MIN({priced.total:}),0)"
    )
    beyond = '"The cheapest number of agents lies too far from the load for this sheet."'
    form.headline(sheet, f"IF(ISNUMBER(cheapest_agents),{answer},{beyond})")
    prices = (
        form.WAGE.holding(17, label="Cost of an agent for an hour"),
        form.WAGE.holding(5, name="lost_call_cost", label="Cost of an abandoned or blocked call"),
        form.WAGE.holding(0, name="wait_cost", label="Cost of a caller waiting for an hour"),
    )
    cheapest = form.unless_problem(
        "INDEX({priced.given_agents:},best_row)",
        f'OR(input_problem<>"",best_row={_COST_ROWS},AND(best_row=2,{{priced.given_agents:1}}>1))',
    )
    result = Fact("Agents that cost least", cheapest, WHOLE, name="cheapest_agents", bold=True)
    sheet.facts([*inputs.facts(*prices), result], spans=(3, 1, 0))
    top = sheet.row
    stride = f"MAX(1,ROUND(SQRT({_LOAD})/7,0))"
    steps_back = f"MIN({_POINTS // 2},INT(MAX(0,best_row-2)/{stride}))"
    row = f"MIN({_COST_ROWS},MAX(2,best_row)+(ROW()-{top + 1}-{steps_back})*{stride})"
    table = sheet.table(
        "curve",
        [
            Column(key, header, form.unless_problem(f"INDEX({{priced.{key}:}},{row})"), WHOLE)
            for key, header in (
                ("given_agents", "Agents"),
                ("wages", "Wages an hour"),
                ("losses", "Lost calls and waiting"),
                ("total", "Total an hour"),
            )
        ],
        length=_POINTS + 1,
    )
    sheet.highlight(
        table.address("given_agents", "total"), f"$A{table.top}=cheapest_agents", good=True
    )
    sheet.row = top
    series = [Series("total")]
    chart = Chart(
        "Cost an hour", table, "given_agents", series, x_title="Agents", y_limits=(None, None)
    )
    sheet.chart(chart, 5, rows=_POINTS + 2)


def _working(book: Book) -> None:
    def add(
        name: str,
        length: int,
        agents: str,
        patience: Source,
        lines: Source,
        extra: Steps | None = None,
    ) -> Table:
        cases = Cases(minutes="60", patience=patience, lines=lines, answer_time="0", definition="1")
        return add_working(book, name, length, cases, agents=agents, measures=_WANTED, extra=extra)

    add("patient", 8, "valid_agents", [*_PATIENCES, 0, 0], [0] * 7 + ["valid_lines"])
    root = f"SQRT({_LOAD})"
    agents = f"MAX(1,ROUND({_LOAD}-3.2*{root},0))+({{number}}-1)*MAX(1,ROUND(0.35*{root},0))"
    add("plain", _POINTS, agents, "0", "0")
    add("limited", _POINTS, agents, "0", "valid_lines")
    add("leaving", _POINTS, agents, "valid_patience", "0")
    lines = f"MAX(1,valid_agents)+({{number}}-1)*MAX(1,ROUND(0.25*{root},0))"
    add("holding", _POINTS, "valid_agents", "0", lines)
    add("both", _POINTS, "valid_agents", "valid_patience", lines)
    sizing = staffing.fewest_lines("IF(number=3,1E+9,valid_agents)", "valid_max_blocking")
    add(
        "sized",
        3,
        "valid_agents",
        [0, "valid_patience", 0],
        "0",
        extra={"load": "erlangs", **sizing},
    )
    # The first row is no agents at all, which is cheapest when calls are not worth answering.
    first = f"MAX(1,ROUND(MIN({_LOAD},valid_lines),0)-{_COST_ROWS * 3 // 8})"
    costs = {
        "wages": "given_agents*valid_wage",
        "losses": "valid_calls*(abandon_rate+blocking_rate)*valid_lost_call_cost"
        "+queue_length*valid_wait_cost",
        "total": "wages+losses",
        "best": "IF(number=1,MATCH(MIN({priced.total:}),{priced.total:},0),0)",
    }
    candidates = f"IF({{number}}=1,0,{first}+{{number}}-2)"
    priced = add("priced", _COST_ROWS, candidates, "valid_patience", "valid_lines", extra=costs)
    book.names["best_row"] = priced.reference("best", "0", 0, "")
