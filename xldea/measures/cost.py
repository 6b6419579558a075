"""Cost efficiency at each unit's own prices (Färe, Grosskopf and Lovell 1985)."""

from dataclasses import dataclass

import numpy as np

from xldea.arrays import Floats
from xldea.measures.radial import SAME_SCORE, netputs
from xldea.solver import Solution, solve
from xldea.threads import map_chunks

_VALUES_AT_ONCE = 200_000  # Each unit has a reference set of its own: keep them in the cache.


@dataclass(frozen=True)
class Cost:
    """At given prices, the least cost is the radial program with cost as the only input."""

    x: Floats
    y: Floats
    prices: Floats
    rts: str

    def cheapest_inputs(self, workers: int = 1) -> Floats:
        def mix(units: range) -> Floats:
            found = self._solve(self.x, self.y, units)
            peers, intensities = found.peers[:, 0], found.intensities[:, 0]
            return np.einsum("uk,ukp->up", intensities, self.x[peers])

        parts = map_chunks(mix, len(self.x), self._units_at_once(), workers, "Costing")
        cheapest = np.concatenate(list(parts))
        # A unit that is already among the cheapest is not told to copy an equal.
        already = (self.prices * cheapest).sum(axis=1) > (1 - SAME_SCORE) * self.costs
        return np.where(already[:, None], self.x, cheapest)

    def efficiency(self, cheapest: Floats) -> Floats:
        return (self.prices * cheapest).sum(axis=1) / self.costs

    @property
    def costs(self) -> Floats:
        return (self.prices * self.x).sum(axis=1)

    def efficiency_against(self, x: Floats, y: Floats, leave_out: bool = False) -> Floats:
        """Each unit's score against other inputs, or each of a stack of them, for these outputs."""
        if x.ndim == 3:
            return np.array([self.efficiency_against(each, y, leave_out) for each in x])
        count, size = len(self.x), self._units_at_once()
        chunks = [range(start, min(start + size, count)) for start in range(0, count, size)]
        return np.concatenate([-self._solve(x, y, c, leave_out).distance[:, 0] for c in chunks])

    def distance_to(self, x: Floats, y: Floats, leave_out: bool = False) -> Floats:
        """log(1/efficiency) against other units, or -inf. `leave_out` bars each unit's own row."""
        return -np.log(self.efficiency_against(x, y, leave_out))

    def _solve(self, x: Floats, y: Floats, units: range, leave_out: bool = False) -> Solution:
        own = slice(units.start, units.stop)
        prices = self.prices[own] / (self.prices[own] * self.x[own]).sum(axis=1, keepdims=True)
        references = netputs((prices @ x.T)[..., None], y)
        if leave_out:  # A second copy of a neighbour changes no frontier.
            sets, rows = np.arange(len(units)), np.array(units)
            references[sets, rows] = references[sets, rows - 1]
        points = netputs(np.zeros((len(units), 1)), self.y[own])[:, None]
        return solve(references, points, np.eye(1, points.shape[-1]), self.rts, details=True)

    def _units_at_once(self) -> int:
        return max(1, _VALUES_AT_ONCE // (len(self.x) * (1 + self.y.shape[1])))
