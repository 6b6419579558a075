"""Time the bootstrap against a loop over SciPy's HiGHS: python -m tests.benchmarks.bootstrap"""

import timeit

import numpy as np
from scipy.optimize import linprog

import xldea
from tests.support import outside

REPLICATIONS, ROUNDS = 2000, 7


def highs_loop(x, y):
    """Input-oriented VRS scores. The matrix is built once, so that only solving is timed."""
    n, p = x.shape
    rows, objective = np.c_[np.zeros(p + y.shape[1]), np.r_[x.T, -y.T]], np.r_[1, np.zeros(n)]
    scores = []
    for own_x, own_y in zip(x, y, strict=True):
        rows[:p, 0] = -own_x
        right = np.r_[np.zeros(p), -own_y]
        scores.append(linprog(objective, rows, right, [1 - objective], [1], method="highs").fun)
    return scores


def main():
    data = outside("data/charnes1981.csv")
    x, y = (data.filter(regex=f"^{side}").to_numpy(float) for side in "xy")

    def ours():
        return xldea.efficiency(
            x, y, bootstrap="simar-wilson", replications=REPLICATIONS, workers=1
        )

    np.testing.assert_allclose(ours().tables["scores"]["efficiency"], highs_loop(x, y), atol=1e-7)
    theirs = np.median(timeit.repeat(lambda: highs_loop(x, y), number=1, repeat=ROUNDS)) / len(x)
    seconds = np.median(timeit.repeat(ours, number=1, repeat=ROUNDS))
    each = seconds / (REPLICATIONS * len(x))
    print(f"HiGHS: {theirs * 1e6:.0f} µs a program")
    print(f"xldea: {each * 1e6:.2f} µs a program, {seconds:.2f} s for the whole analysis")
    print(f"{theirs / each:.0f} times faster, on one core (medians of {ROUNDS} rounds)")


if __name__ == "__main__":
    main()
