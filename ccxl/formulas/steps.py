"""Formulas written once, as named steps, for worksheet columns and for LAMBDAs.

A step's formula is Excel's, with lower-case words for earlier steps and inputs. A sum is written
[first;count;term], where the term uses `place` for each of `count` whole numbers from `first` on.
"""

import re
from collections.abc import Iterable, Mapping

#: Formulas by name, in the order in which they are worked out.
Steps = dict[str, str]

_WORD = re.compile(r'"[^"]*"|\{[^}]*\}|(?<![\w.])([a-z][a-z0-9_]*)(?![\w.])')
_SUM = re.compile(r"\[([^;\]]*);([^;\]]*);([^\]]*)\]")


def substitute(formula: str, meanings: Mapping[str, str]) -> str:
    """Replace words, leaving quoted text and table references alone."""
    return _WORD.sub(lambda found: meanings.get(found[1], found[0]), formula)


def words(formula: str) -> set[str]:
    return {word for word in _WORD.findall(formula) if word}


def needed_for(formula: str, steps: Steps) -> Steps:
    """Only the steps that `formula` depends on."""
    wanted = words(formula)
    for name in reversed(steps):
        if name in wanted:
            wanted |= words(steps[name])
    return {name: step for name, step in steps.items() if name in wanted}


def copy(steps: Steps, prefix: str, **inputs: str) -> Steps:
    """The same steps under prefixed names, so that they can stand beside other copies."""
    meanings = {name: prefix + name for name in steps} | inputs
    return {prefix + name: substitute(formula, meanings) for name, formula in steps.items()}


def for_columns(steps: Steps, other_columns: Iterable[str] = ()) -> Steps:
    """Each step as a table's formula. Column A of its sheet must hold no formulas."""

    def total(found: re.Match[str]) -> str:
        first, count, term = found.groups()
        series = f"({first}-1+ROW($A$1:INDEX($A:$A,{count})))"
        return f"IF({count}<1,0,SUMPRODUCT({substitute(term, {'place': series})}))"

    cells = {name: f"{{{name}}}" for name in (*steps, *other_columns)}
    return {name: substitute(_SUM.sub(total, formula), cells) for name, formula in steps.items()}


def as_let(steps: Steps, result: str) -> str:
    """The steps and a result as one formula."""
    pairs = "".join(f"{name},{formula}," for name, formula in steps.items())
    formula = f"LET({pairs}{result})" if steps else result
    return _SUM.sub(r"IF(\2<1,0,SUM(MAP(SEQUENCE(\2,1,\1),LAMBDA(place,\3))))", formula)
