"""The search for the fewest agents, unrolled into a fixed number of steps.

Beside the inputs of `ccxl.formulas.queue`, it takes `goal_level`, `goal_asa` (in handle times),
`goal_abandon` and `goal_occupancy`. A goal of 0 is switched off.
"""

from ccxl.formulas.queue import MEASURES, STATE
from ccxl.formulas.steps import Steps, copy
from ccxl.queueing.targets import TIE

_HALVINGS = 13
MOST_AGENTS = 2**_HALVINGS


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


def _trial(prefix: str, staff: str, enough: str) -> Steps:
    """Judge one number of agents. From `enough` up it is taken to pass, which saves the work."""
    steps = {
        "staff": staff,
        "servers": f"IF(OR(load=0,staff>={enough}),0,MIN(staff,trunks))",
        **STATE,
        "missed": f"IF(servers=0,0,{_VERDICT})",
    }
    return copy(steps, prefix)


def _halving(label: str, start: str, strides: list[float], enough: str) -> Steps:
    steps = _trial(f"{label}0_", start, enough)
    for number, stride in enumerate(strides):
        last = f"{label}{number}_"
        moved = f"ROUND({last}staff+IF({last}missed>0,{stride:G},-{stride:G}),1)"
        steps |= _trial(f"{label}{number + 1}_", moved, enough)
    return steps


def fewest_agents(*, tenths: bool = False) -> Steps:
    """Steps that end in `needed`, `binding` (the target's number) and `unmet`.

    `needed` holds only where `unmet` is 0: it is judged once more, without shortcuts. With
    `tenths`, the step `fraction` is the need to the next tenth of an agent.
    """
    steps = {
        "ample": "MAX(MIN(load+8*SQRT(load)+10,trunks),IF(goal_occupancy>0,load/goal_occupancy+1,0))"
    }
    strides = [2.0**power for power in range(_HALVINGS - 2, -1, -1)]
    steps |= _halving("try", str(MOST_AGENTS // 2), strides, "ample")
    last = f"try{_HALVINGS - 1}_"
    steps["needed"] = f"IF(load=0,0,{last}staff+IF({last}missed>0,1,0))"
    # The last trial that missed had one agent fewer than needed.
    binding = "1"
    for number in range(_HALVINGS):
        binding = f"IF(try{number}_missed>0,try{number}_missed,{binding})"
    steps["binding"] = f"IF(load=0,0,{binding})"
    steps |= _trial("check_", "needed", "1E+9")
    steps["unmet"] = "check_missed"
    if tenths:
        steps |= _halving("tenth", "needed-0.2", [0.4, 0.2, 0.1], "needed")
        steps["fraction"] = "IF(load=0,0,ROUND(tenth3_staff+IF(tenth3_missed>0,0.1,0),1))"
    return steps
