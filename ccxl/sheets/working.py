"""The hidden sheets on which a live workbook does its queueing maths, one case a row."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from typing import Any

from ccxl.formulas import queue, staffing
from ccxl.formulas.queue.closed_forms import MOST_CALLS_IN_PATIENCE
from ccxl.formulas.steps import Steps, copy, for_columns, substitute
from ccxl.sheets import form
from ccxl.sheets.kit import Book, Column, Formula, Table

#: One formula for every row, or a value or formula for each.
Source = str | Sequence[Any]

_MOST_ERLANGS = 20_000


@dataclass(frozen=True)
class Cases:
    """Where each row's inputs come from, in planners' units. Blank patience or lines means none.

    With `lines` None, no row can have a limit, and the sheet is several times smaller and quicker.
    """

    calls: Source = "valid_calls"
    handle_time: Source = "valid_handle_time"
    minutes: Source = "valid_minutes"
    patience: Source = "valid_patience"
    lines: Source | None = "valid_lines"
    answer_time: Source = "valid_answer_time"
    definition: Source = "valid_definition"


@dataclass(frozen=True)
class Goals:
    """The targets to staff for, as formulas. `uplift` multiplies the calls that are staffed for.

    With `places`, the need is also worked out to that many decimal places.
    """

    level: str = "valid_service_level"
    asa: str = "valid_max_asa"
    abandon: str = "valid_max_abandon"
    occupancy: str = "valid_max_occupancy"
    uplift: str = "1"
    places: int = 0


def add_working(
    book: Book,
    name: str,
    length: int,
    cases: Cases,
    *,
    goals: Goals | None = None,
    agents: Source | None = None,
    measures: Collection[str] = (),
    extra: Steps | None = None,
) -> Table:
    """Add a hidden sheet with a table of this name.

    Its columns include `problem` (text, or "" if the row can be used), `erlangs`, each of
    `measures` (named as in `QueueMetrics`), and the `extra` steps. With `goals` it has `needed`,
    `binding` and `fraction`. The measures are for `agents`, or else for the agents needed.
    """
    sources = {f"given_{field.name}": getattr(cases, field.name) for field in fields(cases)}
    model = queue.ANY_LINES
    if cases.lines is None:
        model, sources["given_lines"] = queue.UNLIMITED_LINES, "0"
    if agents is not None:
        sources["given_agents"] = agents
    steps = _traffic(model, with_agents=agents is not None)
    if goals:
        steps |= _staffing(model, goals)
    else:
        steps["problem"] = "bad_input"
    if measures:
        steps |= _measures(
            model, "needed" if agents is None else "MAX(0,N(given_agents))", measures
        )
    columns = [Column("number", "number", list(range(1, length + 1)))]
    for key, source in sources.items():
        columns.append(Column(key, key, _cells(source)))
    formulas = for_columns(steps | (extra or {}), [*sources, "number"])
    columns += [Column(key, key, Formula(formula)) for key, formula in formulas.items()]
    sheet = book.add_sheet(f"Working {name}" if name != "working" else "Working", hidden=True)
    return sheet.table(name, columns, length=length)


def _cells(source: Source) -> Any:
    if isinstance(source, str):
        return Formula(source)
    return [Formula(item) if isinstance(item, str) else item for item in source]


def _traffic(model: queue.Model, *, with_agents: bool) -> Steps:
    def optional(item: form.Input, cell: str) -> str:
        return f'IF({cell}="",TRUE,IF({cell}=0,TRUE,{item.accepts(cell)}))'

    handle_time = form.HANDLE_TIME.accepts("given_handle_time")
    rules = [
        ("Check the inputs", 'input_problem=""'),
        ("Check the calls", form.CALLS.accepts("given_calls")),
        ("Check the handle time", f"IF(N(given_calls)=0,TRUE,{handle_time})"),
        ("Check the minutes", "IF(N(given_calls)=0,TRUE,N(given_minutes)>0)"),
        ("Check the patience", optional(form.PATIENCE, "given_patience")),
        ("Check the lines", optional(form.LINES, "given_lines")),
        ("Too large", f"offered<={_MOST_ERLANGS}"),
    ]
    patience = form.PATIENCE.read("N(given_patience)")
    if model is queue.UNLIMITED_LINES:
        rules.append(("Too large", f"offered*{patience}/aht<={MOST_CALLS_IN_PATIENCE}"))
    if with_agents:
        rules.append(("Check the agents", form.CALLS.accepts("given_agents")))
    bad_input = '""'
    for message, condition in reversed(rules):
        bad_input = f'IF(IFERROR({condition},FALSE),{bad_input},"{message}")'
    return {
        "aht": f"IFERROR(MAX(1,{form.HANDLE_TIME.read('N(given_handle_time)')}),1)",
        "offered": "IFERROR(N(given_calls)*aht/60/given_minutes,0)",
        "bad_input": bad_input,
        "erlangs": 'IF(bad_input="",offered,0)',
        "impatience": f"IF(erlangs=0,0,IF(N(given_patience)=0,0,aht/{patience}))",
        "trunks": f"IF(erlangs=0,1,IF(N(given_lines)=0,{queue.NO_LIMIT},given_lines))",
        "within": "given_answer_time/aht",
        "way": "given_definition",
    }


def _staffing(model: queue.Model, goals: Goals) -> Steps:
    return {
        "load": f"erlangs*{goals.uplift}",
        "goal_level": goals.level,
        "goal_asa": f"{goals.asa}/aht",
        "goal_abandon": goals.abandon,
        "goal_occupancy": goals.occupancy,
        **staffing.fewest_agents(model, goals.places),
        "problem": (
            f'IF(unmet=0,bad_input,IF(needed<{staffing.MOST_AGENTS},"Too few lines","Too large"))'
        ),
    }


def _measures(model: queue.Model, staff: str, names: Collection[str]) -> Steps:
    measure = model.with_edges
    derived = {
        "asa": f"aht*{measure('asa')}",
        "mean_wait": (
            f"IF(load=0,0,aht*{measure('queue_length')}/load"
            f"/MAX(1E-200,1-{measure('blocking_rate')}))"
        ),
        "occupancy": f"IF(load=0,0,IF(staff=0,1,MIN(1,{measure('carried')}/staff)))",
    }
    formulas = {name: derived.get(name) or measure(name) for name in names}
    state = {"staff": staff, "servers": queue.SERVERS, **model.state(*formulas.values())}
    meanings = {name: f"at_{name}" for name in state} | {"load": "erlangs"}
    results = {name: substitute(formula, meanings) for name, formula in formulas.items()}
    return copy(state, "at_", load="erlangs") | results


def scheduled(agents: str) -> str:
    """A formula for `ccxl.staff_to_schedule`."""
    return f"ROUNDUP(ROUND({agents}/(1-valid_shrinkage),9),0)"


def shown(value: str, problem: str, *, unbounded: bool = False, instead: str = "") -> str:
    """A formula for a result that gives way to `instead` when its row has a problem."""
    if unbounded:
        value = f'IF({value}>{queue.ENDLESS},"no limit",{value})'
    return f'IF({problem}="",{value},"{instead}")'
