"""The order-m score of Cazals, Florens and Simar (2002), as an exact expectation."""

import numpy as np

from xldea.arrays import Floats
from xldea.measures.radial import Radial
from xldea.threads import map_chunks

_UNITS_PER_CHUNK = 500


def order_m(model: Radial, m: int, workers: int = 1) -> Floats:
    """Each unit's efficiency against the best of m rivals drawn at random. It can pass 1."""
    is_input = model.orientation == "input"
    moved, fixed = (model.x, model.y) if is_input else (-model.y, -model.x)
    moved, fixed = moved.T.copy(), fixed.T.copy()  # A row for each variable is quicker to scan.

    def expected_best(unit: int) -> float:
        rivals = moved[:, (fixed >= fixed[:, [unit]]).all(axis=0)]
        own = moved[:, [unit]]
        used = own[:, 0] != 0
        # A rival that needs an input of which this unit has none cannot stand in for it.
        rivals = rivals[:, (rivals[~used] <= 0).all(axis=0)]
        factors = np.sort((rivals[used] / np.abs(own[used])).max(axis=0))
        return -factors @ np.diff(np.linspace(1, 0, len(factors) + 1) ** m)

    def work(units: range) -> list[float]:
        return [expected_best(unit) for unit in units]

    best = np.concatenate([*map_chunks(work, len(model.x), _UNITS_PER_CHUNK, workers, "Order-m")])
    return best if is_input else -1 / best
