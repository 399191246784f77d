"""One simulated log, written out as each phone system would write it."""

import numpy as np
import pandas as pd

CALLER_PREFIX = "4477009"


def _callers(log):
    return [f"{CALLER_PREFIX}{number:05d}" for number in range(len(log))]


def _agents(log, nobody=""):
    return np.where(log["agent"] >= 0, "SIP/seat" + log["agent"].astype(str), nobody)


def _clock(seconds):
    return [f"{s // 3600}:{s // 60 % 60:02d}:{s % 60:02d}" for s in seconds.fillna(0).astype(int)]


def named(log):
    return pd.DataFrame(
        {
            "Call ID": [f"id-{caller}" for caller in _callers(log)],
            "Caller": _callers(log),
            "Arrival": log["arrival"],
            "Wait (s)": log["wait"].astype(int),
            "Outcome": np.where(log["answered"], "Answered", "Abandoned"),
            "Handle time": log["handle"].astype("Int64"),
            "Agent": _agents(log),
        }
    )


def five9(log):
    wrap = log["handle"] // 5
    return pd.DataFrame(
        {
            "TIMESTAMP": log["arrival"].dt.strftime("%a, %d %b %Y %H:%M:%S"),
            "ANI": _callers(log),
            "CALL TYPE": "Inbound",
            "CALLS": 1,
            "DISPOSITION": np.where(log["answered"], "Sale", "Abandon"),
            "ABANDONED": log["abandoned"].astype(int),
            "TALK TIME": _clock(log["handle"] - wrap),
            "AFTER CALL WORK TIME": _clock(wrap),
            "QUEUE WAIT TIME": _clock(log["wait"]),
        }
    )


def bank(log):
    entry = log["arrival"] - pd.Timedelta(seconds=6)
    return pd.DataFrame(
        {
            "call_id": range(len(log)),
            "customer_id": _callers(log),
            "date": entry.dt.strftime("%y%m%d"),
            "vru_entry": entry.dt.strftime("%H:%M:%S"),
            "vru_exit": log["arrival"].dt.strftime("%H:%M:%S"),
            "q_time": log["wait"].astype(int),
            "outcome": np.where(log["answered"], "AGENT", "HANG"),
            "ser_time": log["handle"].fillna(0).astype(int),
            "server": _agents(log, "NO_SERVER"),
        }
    )


def queue_log(log):
    epoch = log["arrival"].to_numpy("datetime64[s]").astype(int)
    lines = [(epoch[0], "NONE|NONE|NONE|QUEUESTART|")]
    for time, call, caller, agent in zip(
        epoch, log.fillna(0).itertuples(), _callers(log), _agents(log), strict=True
    ):
        key, wait, talk = f"{time}.{call.Index}|sales", int(call.wait), int(call.handle)
        lines.append((time, f"{key}|NONE|ENTERQUEUE||{caller}|1"))
        if call.answered:
            lines.append((time + wait, f"{key}|{agent}|CONNECT|{wait}|{time}.1|2"))
            lines.append((time + wait + talk, f"{key}|{agent}|COMPLETECALLER|{wait}|{talk}|1"))
        else:
            lines.append((time + wait, f"{key}|NONE|ABANDON|1|1|{wait}"))
    return "".join(f"{time}|{rest}\n" for time, rest in sorted(lines, key=lambda line: line[0]))


WRITERS = {
    "named": lambda log: named(log).to_csv(index=False),
    "five9": lambda log: five9(log).to_csv(index=False),
    "bank": lambda log: bank(log).to_csv(index=False, sep="\t"),
    "asterisk": queue_log,
}
