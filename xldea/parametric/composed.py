"""Desli's (1999) composed-error frontier: minimise c Σv² + (1 − c) Σ(u − ū)², with bounded slopes.

For any slopes, the best split of a centred residual e is v = (1 − c)e and u = c(max e − e). So the
quadratic program is bounded least squares, and the frontier lies c × max e above that fit.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from xldea.arrays import Floats, Integers
from xldea.inference.bandwidth import normal_reference
from xldea.inference.blocks import Blocks, unit_blocks
from xldea.inference.replicates import Runner


@dataclass(frozen=True)
class Composed:
    x: Floats  # Logs of the inputs, without an intercept.
    weight: float
    lowest: Floats
    highest: Floats

    def fit(self, y: Floats) -> Floats:
        """For each row of log outputs: the frontier's intercept, its slopes, and max e."""
        from scipy.optimize import lsq_linear  # Slow to import, and other analyses do without it.

        basis, triangle = np.linalg.qr(self.x - self.x.mean(axis=0))
        # SciPy needs some room between bounds, even for a slope that is meant to be fixed.
        bounds = self.lowest, np.maximum(self.highest, self.lowest + 1e-12)
        slopes = np.array([lsq_linear(triangle, row, bounds, "bvls").x for row in y @ basis])
        left = y - slopes @ self.x.T
        top = left.max(axis=1) - left.mean(axis=1)
        return np.column_stack([left.mean(axis=1) + self.weight * top, slopes, top])

    def errors(self, y: Floats, fits: Floats) -> tuple[Floats, Floats]:
        """The noise v and inefficiency u of the units with outputs y, under each fit."""
        centred = y - fits[:, 1:-1] @ self.x.T - (fits[:, :1] - self.weight * fits[:, -1:])
        return (1 - self.weight) * centred, self.weight * (fits[:, -1:] - centred)

    def efficiencies(self, y: Floats, fits: Floats) -> Blocks:
        """Each unit's efficiency under each fit."""
        for units in unit_blocks(len(y), len(fits)):
            yield units, np.exp(-replace(self, x=self.x[units]).errors(y[units], fits)[1])

    def replicates(self, y: Floats, fit: Floats, order: Integers, runner: Runner) -> Floats:
        """Fits to outputs made from smoothed, independent draws of v and of u, reflected at 0."""
        errors = np.concatenate(self.errors(y, fit[None]))[:, order]
        widths = np.array([[normal_reference(part)] for part in errors])
        frontier, places = fit[0] + self.x @ fit[1:-1], np.argsort(order)

        def outputs(stream: Generator) -> Floats:
            picked = np.take_along_axis(errors, stream.integers(len(y), size=errors.shape), axis=1)
            noise, inefficiency = picked + widths * stream.standard_normal(errors.shape)
            return frontier + (noise - np.abs(inefficiency))[places]

        def batch(streams: Iterator[Generator]) -> Floats:
            return self.fit(np.array([outputs(stream) for stream in streams]))

        return runner.run(batch, programs=100)
