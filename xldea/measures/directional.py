"""The directional distance (Chambers, Chung and Färe 1996): how many steps to the frontier."""

from dataclasses import dataclass

import numpy as np

from xldea.arrays import Floats, Integers
from xldea.measures.radial import SAME_SCORE, netputs
from xldea.solver import solve


@dataclass(frozen=True)
class Directional:
    x: Floats
    y: Floats
    steps: Floats  # For each unit, how far one step cuts each input and raises each output.
    rts: str

    @property
    def rows(self) -> Floats:
        return netputs(self.x, self.y)

    def projection(self, workers: int = 1) -> tuple[Floats, Floats]:
        """Each unit's distance, and the slacks that are left there."""
        rows = self.rows
        spread = np.ptp(rows, axis=0)  # Unlike a mean, this is not moved by shifting a column.
        worth = 1 / np.where(spread > 0, spread, 1.0)
        found = solve(rows, rows, self.steps, self.rts, slack_weights=worth, workers=workers)
        negligible = SAME_SCORE * np.maximum(np.abs(rows), 1e-3 * spread)
        moved = (np.abs(found.distance[:, None]) * self.steps > negligible).any(axis=1)
        return np.where(moved, found.distance, 0.0), np.where(
            found.slacks > negligible, found.slacks, 0.0
        )

    def distance_among(self, subsets: Integers) -> Floats:
        """Each unit's distance to the frontier of each subset: below 0 if it lies outside."""
        return solve(self.rows[subsets], self.rows, self.steps, self.rts).distance

    def distance_to(self, x: Floats, y: Floats, leave_out: bool = False) -> Floats:
        """Each unit's distance to other units' frontier. `leave_out` bars each unit's own row."""
        left_out = np.arange(len(self.x)) if leave_out else None
        return solve(netputs(x, y), self.rows, self.steps, self.rts, left_out=left_out).distance

    def furthest(self) -> Floats:
        """The most steps that could ever be taken: inputs that are never negative stop at 0."""
        steps = self.steps[:, : self.x.shape[1]]
        limited = (steps > 0) & (self.x >= 0).all(axis=0)
        return np.where(limited, self.x / np.where(limited, steps, 1.0), np.inf).min(axis=1)
