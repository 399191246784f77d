"""The search for the fewest agents, unrolled into a fixed number of steps.

Beside the inputs of `ccxl.formulas.queue`, it takes `goal_level`, `goal_asa` (in handle times),
`goal_abandon` and `goal_occupancy`. A goal of 0 is switched off.
"""

from ccxl.formulas.queue import MEASURES, STATE
from ccxl.formulas.steps import Steps, copy
from ccxl.queueing.targets import TIE

_HALVINGS = 13
MOST_AGENTS = 2**_HALVINGS
MOST_LINES = 2 * MOST_AGENTS


def _missed(goal: str, measure: str, number: int, otherwise: str) -> str:
    return f"IF(IF({goal}>0,{measure}>{goal}*{1 + TIE:.15G},FALSE),{number},{otherwise})"


#: The first target missed, counted as in `LIMITED_MEASURES`, or 0 if all are met.
_VERDICT = (
    f"IF({MEASURES['service_level']}<goal_level*{1 - TIE:.15G},1,"
    + _missed(
        "goal_asa",
        MEASURES["asa"],
        2,
        _missed(
            "goal_abandon",
            MEASURES["abandon_rate"],
            3,
            _missed("goal_occupancy", f"{MEASURES['carried']}/staff", 4, "0"),
        ),
    )
    + ")"
)


def _trial(enough: str) -> Steps:
    """Judge `staff` agents. From `enough` up they are taken to pass, which saves the work."""
    return {
        "servers": f"IF(OR(load=0,staff>={enough}),0,MIN(staff,trunks))",
        **STATE,
        "missed": f"IF(servers=0,0,{_VERDICT})",
    }


def _halving(label: str, trial: Steps, above: str, halvings: int, places: int = 0) -> Steps:
    """Steps that end in `label`: the least `staff` beyond `above` that the trial does not miss."""
    unit = 10**-places
    steps: Steps = {}
    failing = above
    for number in range(halvings):
        stride = f"{2 ** (halvings - 1 - number) * unit:G}"
        prefix = f"{label}{number}_"
        steps |= copy({"staff": f"ROUND({failing}+{stride},{places})"} | trial, prefix)
        failing = f"{prefix}staff-IF({prefix}missed>0,0,{stride})"
    return steps | {label: f"IF(load=0,0,ROUND({failing}+{unit:G},{places}))"}


def fewest_agents(places: int = 0) -> Steps:
    """Steps that end in `needed`, `binding` (the target's number) and `unmet`.

    `needed` holds only where `unmet` is 0: it is judged once more, without shortcuts. With
    `places`, the step `fraction` is the need rounded up to that many decimal places.
    """
    for_occupancy = "IF(goal_occupancy>0,load/goal_occupancy+1,0)"
    steps = {"ample": f"MAX(MIN(load+8*SQRT(load)+10,trunks),{for_occupancy})"}
    steps |= _halving("needed", _trial("ample"), "0", _HALVINGS)
    # The last trial that missed had one agent fewer than needed.
    binding = "1"
    for number in range(_HALVINGS):
        binding = f"IF(needed{number}_missed>0,needed{number}_missed,{binding})"
    steps["binding"] = f"IF(load=0,0,{binding})"
    steps |= copy({"staff": "needed"} | _trial("1E+9"), "check_")
    steps["unmet"] = "check_missed"
    if places:
        halvings = (10**places).bit_length()
        steps |= _halving("fraction", _trial("needed"), "needed-1", halvings, places)
    return steps


def fewest_lines(agents: str, goal: str) -> Steps:
    """Steps that end in `lines_needed`, which is `MOST_LINES` if no fewer block at most `goal`."""
    trial = {
        "trunks": "staff",
        "servers": f"IF(load=0,0,MAX(MIN({agents},staff),1E-9))",
        **STATE,
        "missed": f"IF(servers=0,0,IF({MEASURES['blocking_rate']}>{goal}*{1 + TIE:.15G},1,0))",
    }
    return _halving("lines_needed", trial, "0", _HALVINGS + 1)
