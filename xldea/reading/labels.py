"""Columns of words, such as a region."""

from collections.abc import Sequence

import numpy as np

from xldea.arrays import Floats
from xldea.reading.grid import NOT_CALCULATED, cell_text, is_missing
from xldea.reading.numbers import UNSAVED, is_gap, is_number


def holds_labels(cells: Sequence[object] | Floats) -> bool:
    """Mostly words. A few words among numbers are slips, and are reported as such."""
    if isinstance(cells, np.ndarray):
        return False
    present = [cell for cell in cells if not is_gap(cell)]
    return sum(not is_number(cell) for cell in present) > len(present) / 2


def label_faults(cells: Sequence[object] | Floats) -> dict[int, str]:
    return {
        row: f"has no value ('{cell_text(cell)}'). Enter one." if is_missing(cell) else UNSAVED
        for row, cell in enumerate(cells)
        if is_missing(cell) or cell == NOT_CALCULATED
    }


def coded(cells: Sequence[object]) -> tuple[tuple[str, ...], Floats]:
    """The distinct labels in order, ignoring letter case, and each cell's place among them."""
    texts = [cell_text(cell) for cell in cells]
    spellings = {text.casefold(): text for text in sorted(texts, reverse=True)}
    places = {label: place for place, label in enumerate(sorted(spellings))}
    codes = np.array([places[text.casefold()] for text in texts], dtype=np.float64)
    return tuple(spellings[label] for label in places), codes
