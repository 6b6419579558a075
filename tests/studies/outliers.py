"""How often `outliers` catches a slipped decimal point: python -m tests.studies.outliers"""

from functools import partial

import numpy as np

import xldea
from tests.studies.designs import Design
from tests.studies.harness import row, trial_count, trials

DESIGNS = [
    Design(1, 1, 40, "vrs", "input", "Cobb-Douglas", "exponential"),
    Design(2, 1, 20, "vrs", "input", "CES", "half-normal"),
    Design(2, 2, 40, "vrs", "output", "kinked", "peaked"),
    Design(2, 2, 100, "crs", "input", "CES", "exponential", "skewed"),
    Design(3, 2, 100, "vrs", "output", "CES", "half-normal", "skewed", "zeros"),
    Design(3, 3, 400, "vrs", "input", "Cobb-Douglas", "tied to size"),
]


def trial(design, rng):
    def scores(data):
        x, y = np.hsplit(data, [design.p])
        return xldea.outliers(x, y, rts=design.rts, orientation=design.orientation).tables["scores"]

    data = np.hstack(design.draw(rng))
    flagged = scores(data)["suspect"] == "yes"
    unit, column = rng.choice(np.argwhere(data > 0))
    name = f"input {column + 1}" if column < design.p else f"output {column - design.p + 1}"
    figures = []
    for flatters in (True, False):
        slipped = data.copy()
        slipped[unit, column] *= 0.1 if flatters == (column < design.p) else 10
        found = scores(slipped).iloc[unit]
        figures += [found["suspect"] == "yes", found["variable"] == name]
    return [*figures, flagged.mean(), flagged.any()]


if __name__ == "__main__":
    for design in DESIGNS:
        found = trials(f"outliers {design}", partial(trial, design), trial_count(300))
        means = found.mean(axis=0)
        row(design, *(f"{mean:.0%}" for mean in means[:4]), f"{means[4]:.2%}", f"{means[5]:.0%}")
