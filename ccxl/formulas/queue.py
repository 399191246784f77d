"""The steady state of M/M/n/K+M in functions that Excel 2016 has.

Inputs, with times in handle times:

- `servers`: agents, at most the lines. 0 skips the work.
- `load`: Erlangs, above 0.
- `impatience`: handle time / patience, or 0.
- `trunks`: lines, or `NO_LIMIT`.
- `within`: the answer time.
- `way`: the service-level definition, counted from 1.

Erlang C, and Erlang A in most cases, have closed forms. The rest are sums over the places in the
queue, as in `ccxl.queueing.chain`. An IF never stands inside a sum, where Excel 2016 would need
the formula to be entered as an array.
"""

from ccxl.formulas.steps import Steps

NO_LIMIT = "1E+9"
#: A wait or a queue above this is Erlang C's overload, where it grows without end.
ENDLESS = "1E+50"

_X, _Y = "(servers/impatience)", "(load/impatience)"
_PLACES = "(trunks-servers)"
_LAST_PLACE = f"ROUNDUP({_PLACES},0)"
_SPARE = "(servers-load)"
_HUNG_UP = "1-EXP(-impatience*within)"
_MINUS_LOG_POISSON = f"{_Y}-{_X}*LN{_Y}+GAMMALN({_X}+1)"
# Places further than this from the likeliest one weigh under e^-25 of it.
_REACH = (
    "(3+INT(MIN(25/(ABS(LN(load/(servers+(peak+1)*impatience)))+1E-6),"
    f"IF(impatience>0,7.1*SQRT{_Y}+17,1E+6))))"
)


def _log_weight(place: str, *, patient: bool) -> str:
    if patient:
        return f"{place}*LN(load/servers)"
    return f"{place}*LN{_Y}-GAMMALN({_X}+{place}+1)+GAMMALN({_X}+1)"


def _either_log_weight(place: str) -> str:
    return (
        f"IF(impatience>0,{_log_weight(place, patient=False)},{_log_weight(place, patient=True)})"
    )


def _sum(factor: str = "", *, patient: bool = False) -> str:
    """Sum over the places. The last is only partly open when agents are fractional."""
    weight = f"EXP({_log_weight('place', patient=patient)}-lift)"
    return f"[first;ABS(terms);{weight}*(1-(place>{_PLACES})*(place-{_PLACES})){factor}]"


def _by_model(erlang_c: str, overloaded: str, with_lines: str, with_patience: str) -> str:
    without_patience = f"IF(terms>=0,{with_lines},IF(servers>load,{erlang_c},{overloaded}))"
    return f"IF(impatience>0,{with_patience},{without_patience})"


def _continued_fraction() -> str:
    rest = ""
    for k in range(7, 0, -1):
        rest = f"+{k}*(servers-{k})/(load-servers+{2 * k + 1}{rest})"
    return f"servers/(load-servers+1{rest})"


_HAS_CLOSED_FORM = (
    f"IF(trunks<{NO_LIMIT},FALSE,IF(impatience=0,TRUE,"
    f"AND({_Y}<20000,OR(load>servers,{_MINUS_LOG_POISSON}<500))))"
)
_STEPS = {
    # The likeliest number waiting, and the places around it that are summed.
    "peak": f"IF(load<=servers,0,MIN({_LAST_PLACE},INT((load-servers)/(impatience+1E-30))))",
    "first": f"MAX(1,peak-{_REACH})",
    # Negative where closed forms serve.
    "terms": f"(MIN({_LAST_PLACE},peak+{_REACH})-first+1)*IF({_HAS_CLOSED_FORM},-1,1)",
    # Every weight is divided by e^lift, so that none overflows.
    "lift": f"IF(terms>=0,{_either_log_weight('peak')},IF(impatience>0,{_MINUS_LOG_POISSON},0))",
    # 1 - GAMMA.DIST loses its digits in overload, where the continued fraction is quick.
    "free": (
        f"IF(load>servers+4*SQRT(servers)+4,EXP(-lift)*{_continued_fraction()},"
        "(1-GAMMA.DIST(load,servers,1,TRUE))"
        "*EXP(MIN(load-servers*LN(load)+GAMMALN(servers+1)-lift,300)))"
    ),
    "queued": _by_model(
        f"load/{_SPARE}",
        "1E+100",
        _sum(patient=True),
        f"IF(terms<0,GAMMA.DIST({_Y},{_X}+1,1,TRUE),{_sum()})",
    ),
    # The part of `queued` that balances the calls answered in time.
    "timely": _by_model(
        f"queued*(1-EXP(-{_SPARE}*within))",
        "0",
        _sum("*GAMMA.DIST(servers*within,place,1,TRUE)", patient=True),
        f"IF(terms<0,queued-GAMMA.DIST({_Y}*EXP(-impatience*within),{_X}+1,1,TRUE),"
        f"{_sum(f'*BETA.DIST({_HUNG_UP},place,{_X}+1,TRUE)')})",
    ),
}
STATE: Steps = {name: f"IF(servers=0,0,{formula})" for name, formula in _STEPS.items()}

_TOTAL = "(free+EXP(-lift)+queued)"
_ANSWERED = "(free+queued*servers/load)"
_IN_TIME = "(free+timely*servers/load)"
_BLOCKED = (
    f"IF(trunks>={NO_LIMIT},0,EXP({_either_log_weight(f'INT{_PLACES}')}-lift)"
    f"*(1-MOD({_PLACES},1)*(1-load/(servers+(INT{_PLACES}+1)*impatience))))"
)
# With patience: the weight of callers who, if they held on, would wait beyond the answer time.
# The survival function is taken at e^-x, since 1 - e^-x rounds to 1 while it still matters.
_OFFERED_LATE = (
    f"IF(terms<0,GAMMA.DIST({_Y}*EXP(-impatience*within),{_X},1,TRUE),"
    + _sum(f"*(servers+place*impatience)/load*BETA.DIST(EXP(-impatience*within),{_X},place,TRUE)")
    + ")"
)
_QUEUE = _by_model(
    f"servers*load/{_SPARE}^2", "1E+200", _sum("*place", patient=True), _sum("*place")
)


def _digamma(z: str) -> str:
    """Excel has none, so this is the slope of GAMMALN, good to about eight digits."""
    return f"(GAMMALN(({z})*1.0003)-GAMMALN(({z})*0.9997))/(({z})*0.0006)"


_ANSWERED_WAIT = (
    f"IF(impatience=0,{_QUEUE},servers/impatience*"
    + _sum(f"*({_digamma(f'{_X}+place+1')}-{_digamma(f'{_X}+1')})")
    + ")/load"
)

#: Each needs `servers` above 0. Waits are in handle times, and `carried` is in Erlangs.
MEASURES: Steps = {
    "service_level": (
        f"IF(way=2,{_IN_TIME}/{_ANSWERED},IF(OR(way=1,impatience=0),{_IN_TIME}/{_TOTAL},"
        f"IF(way=4,1-({_OFFERED_LATE}+{_BLOCKED})/{_TOTAL},"
        f"{_IN_TIME}/({_IN_TIME}+EXP(-impatience*within)*{_OFFERED_LATE}+{_BLOCKED}+1E-300))))"
    ),
    "asa": f"{_ANSWERED_WAIT}/{_ANSWERED}",
    "abandon_rate": f"IF(impatience=0,0,MAX(0,1-({_ANSWERED}+{_BLOCKED})/{_TOTAL}))",
    "blocking_rate": f"{_BLOCKED}/{_TOTAL}",
    "carried": f"load*{_ANSWERED}/{_TOTAL}",
    "wait_probability": f"MAX(0,EXP(-lift)+queued-{_BLOCKED})/{_TOTAL}",
    "queue_length": f"{_QUEUE}/{_TOTAL}",
    # Share of all calls that are still waiting at the answer time.
    "waiting_longer": (
        f"IF(impatience>0,EXP(-impatience*within)*{_OFFERED_LATE},"
        f"(queued-timely)*servers/load)/{_TOTAL}"
    ),
}

#: What a measure is with no calls, and with calls but no agents where that is not the limit.
WITHOUT_CALLS = {"service_level": "1"}
WITHOUT_AGENTS = {"service_level": "0", "asa": "1E+100"}
SERVERS = "IF(load=0,0,MAX(MIN(staff,trunks),1E-9))"


def with_edges(name: str) -> str:
    """A measure for any `staff` and `load` from 0 up, with `servers` worked out by `SERVERS`."""
    formula = MEASURES[name]
    if name in WITHOUT_AGENTS:
        formula = f"IF(staff=0,{WITHOUT_AGENTS[name]},{formula})"
    return f"IF(load=0,{WITHOUT_CALLS.get(name, '0')},MAX(0,{formula}))"
