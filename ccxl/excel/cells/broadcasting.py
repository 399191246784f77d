"""Functions whose cells are each worked out alone, in one vectorised pass."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ccxl.errors import InputError
from ccxl.excel.cells import faults
from ccxl.excel.cells.reading import Cells

MOST_CELLS = 1_048_576
# A cell's own reason costs a call of the model, so only this many are asked for in one formula.
_OWN_REASONS = 20

Positions = NDArray[np.intp]
Model = Callable[..., Sequence[Any]]


def common_shape(arguments: Sequence[Cells]) -> tuple[int, int]:
    try:
        rows, columns = np.broadcast_shapes(*(cells.shape for cells in arguments))
    except ValueError:
        reason = f"The ranges do not match in size: {describe_sizes(arguments)}."
        raise faults.WholeResultError(faults.wrong_type(reason)) from None
    if rows * columns > MOST_CELLS:
        reason = f"The result would be {rows:,} by {columns:,}. The limit is {MOST_CELLS:,} cells."
        raise faults.WholeResultError(faults.wrong_number(reason))
    return rows, columns


def describe_sizes(arguments: Sequence[Cells]) -> str:
    return ", ".join(
        f"{cells.argument.name} is {cells.shape[0]:,} by {cells.shape[1]:,}"
        for cells in arguments
        if not cells.single
    )


class Broadcast:
    """Runs a model over ranges. `numbers` has a row for each cell, and `faults` has the rest."""

    def __init__(self, model: Model, width: int, arguments: Sequence[Cells]) -> None:
        self.shape = common_shape(arguments)
        size = self.shape[0] * self.shape[1]
        self.numbers = np.zeros((size, width))
        self.faults: dict[int, str] = {}
        self._model = model
        self._own_reasons_left = _OWN_REASONS
        self._sources = [(cells, self._source_positions(cells)) for cells in arguments]
        self._note_unreadable_cells()
        readable = np.ones(size, dtype=bool)
        readable[list(self.faults)] = False
        for group in self._groups(np.flatnonzero(readable)):
            self._work_out(group)

    def _source_positions(self, cells: Cells) -> Positions:
        """For each cell of the result, the cell of this argument that it uses."""
        own = np.arange(cells.numbers.size).reshape(cells.shape)
        return np.broadcast_to(own, self.shape).reshape(-1)

    def _note_unreadable_cells(self) -> None:
        # As in Excel's own functions, the leftmost error passed in comes before any other fault.
        found = [(cells.errors, source) for cells, source in self._sources]
        found += [(cells.faults, source) for cells, source in self._sources]
        for texts, source in found:
            if texts:
                hit = np.flatnonzero(np.isin(source, list(texts)))
                for position, own in zip(hit.tolist(), source[hit].tolist(), strict=True):
                    self.faults.setdefault(position, texts[own])

    def _groups(self, positions: Positions) -> Iterator[Positions]:
        """Split cells by their words and blanks, which a model takes once for a whole call."""
        key = np.zeros(positions.size, dtype=np.int64)
        for cells, source in self._sources:
            if not cells.single and cells.choice.any():
                key = key * (len(cells.choices) + 1) + cells.choice[source[positions]]
        for each in np.unique(key) if key.any() else key[:1]:
            yield positions[key == each]

    def _call(self, positions: Positions) -> Sequence[Any]:
        given = {}
        for cells, source in self._sources:
            first = source[positions[0]]
            one_value = cells.single or positions.size == 1 or cells.choice[first]
            given[cells.argument.name] = (
                cells.value(first) if one_value else cells.numbers[source[positions]]
            )
        return self._model(**given)

    def _work_out(self, positions: Positions) -> None:
        """Drop the cells that the model refuses and try again: one pass for each kind of fault."""
        while positions.size:
            try:
                for column, values in enumerate(self._call(positions)):
                    self.numbers[positions, column] = values
                return
            except InputError as error:
                if not np.ndim(error.where) or not np.any(error.where):
                    self.faults.update(dict.fromkeys(positions.tolist(), _fault(error)))
                    return
                bad = np.broadcast_to(error.where, positions.shape)
                self._explain(positions[bad], error)
                positions = positions[~bad]

    def _explain(self, refused: Positions, error: InputError) -> None:
        """The model's message quotes the first refused cell only, so ask it about the others."""
        shared = faults.wrong_number(f"The same fault as an earlier cell, where {_reason(error)}")
        self.faults.update(dict.fromkeys(refused.tolist(), shared))
        self.faults[int(refused[0])] = _fault(error)
        others = refused[1 : 1 + self._own_reasons_left]
        self._own_reasons_left -= others.size
        for position in others.tolist():
            try:
                self._call(np.array([position]))
            except InputError as own:
                self.faults[position] = _fault(own)


def _reason(error: InputError) -> str:
    # Positions count from 0 among the cells still in play, which would mislead in a sheet.
    return re.sub(r" at position \d+| \(NaN\)", "", str(error))


def _fault(error: InputError) -> str:
    return faults.wrong_number(_reason(error))
