"""The same queue by a general ODE solver and dense matrices, sharing no code with ccxl.day."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm


def generator(rate, agents, aht, quit_rates, lines):
    """Columns sum to zero. `quit_rates` has one rate for each place in the queue."""
    callers = np.arange(len(quit_rates) + 1)
    down = np.minimum(callers, agents) / aht
    down = down + np.r_[0, np.cumsum(quit_rates)][(callers - agents).clip(min=0)]
    up = rate * (callers < min(lines, callers[-1]))
    return np.diag(up[:-1], -1) + np.diag(down[1:], 1) - np.diag(up + down)


def fates(agents, aht, quit_rates, lines, answer_time):
    """By the callers found on arrival: answered in time, abandoned, and the mean wait."""
    places = len(quit_rates)
    forward = agents / aht + np.r_[0, np.cumsum(quit_rates)[:-1]]
    moves = np.diag(forward[1:], -1) - np.diag(forward + quit_rates)
    answered = np.linalg.solve(-moves, np.eye(places)[0] * forward[0])
    in_time = answered - expm(moves * answer_time) @ answered
    wait = np.linalg.solve(-moves, np.ones(places))
    admitted = np.arange(places + 1) < lines
    columns = ((1, in_time), (0, 1 - answered), (0, wait))
    rows = [np.r_[[at_once] * agents, queued][: places + 1] for at_once, queued in columns]
    return np.array([*(row * admitted for row in rows), ~admitted])


def solve_day(rates, agents, ahts, quit_rates, lines, seconds, start, answer_time=20):
    """For each interval: service level, abandonment, mean wait, blocking and last service level."""
    chances, rows = np.eye(len(quit_rates) + 1)[start], []
    for (first, last), staff, aht, limit in zip(rates, agents, ahts, lines, strict=True):
        still = generator(0, staff, aht, quit_rates, limit)
        per_call = generator(1, staff, aht, quit_rates, limit) - still
        table = fates(staff, aht, quit_rates, limit, answer_time)

        def slope(t, y, first=first, last=last, still=still, per_call=per_call, table=table):
            rate, p = first + (last - first) * t / seconds, y[:-4]
            return np.r_[(still + rate * per_call) @ p, rate * table @ p]

        y = np.r_[chances, np.zeros(4)]
        y = solve_ivp(slope, (0, seconds), y, "LSODA", rtol=1e-11, atol=1e-13).y[:, -1]
        chances, shares = y[:-4], y[-4:] / ((first + last) / 2 * seconds)
        shares[2] /= 1 - shares[3]
        rows.append([*shares, table[0] @ chances])
    return np.array(rows).T
