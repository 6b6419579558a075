"""What xldea's speed is set against: a loop over SciPy's HiGHS, and the DEA packages on PyPI.

They are optional: pip install --no-deps dealib DEAPack Pyfrontier pulp
Each gives input-oriented VRS scores, which are checked against xldea's.
"""

import time
from importlib.util import find_spec

import numpy as np
import pandas as pd
from scipy.optimize import linprog

import xldea


def highs(x, y, count):
    """The matrix is built once, so that only solving is timed."""
    n, p = x.shape
    rows, objective = np.c_[np.zeros(p + y.shape[1]), np.r_[x.T, -y.T]], np.r_[1, np.zeros(n)]
    scores = []
    for own_x, own_y in zip(x[:count], y[:count], strict=True):
        rows[:p, 0] = -own_x
        right = np.r_[np.zeros(p), -own_y]
        scores.append(linprog(objective, rows, right, [1 - objective], [1], method="highs").fun)
    return scores


def dealib(x, y, count):
    from dealib import dea

    return dea(x[:count], y[:count], xref=x, yref=y, rts="vrs", orientation="input").eff


def deapack(x, y, count):
    from deapack import BCC, DEAData

    frame = pd.DataFrame(np.c_[x, y], columns=[*"abcdef"]).reset_index()
    data = DEAData.from_frame(frame, dmu="index", inputs=[*"abc"], outputs=[*"def"])
    return BCC(compute_slacks=False).fit(data).summary()["efficiency"]


def pyfrontier(x, y, count):
    from Pyfrontier.frontier_model import EnvelopDEA

    (model := EnvelopDEA("VRS", "in")).fit(x, y)
    return [result.score for result in model.result]


def seconds_each(score, x, y, count):
    expected = xldea.efficiency(x, y, replications=0).tables["scores"]["efficiency"][:count]
    start = time.perf_counter()
    found = score(x, y, count)
    seconds = time.perf_counter() - start
    np.testing.assert_allclose(found, expected, atol=1e-5)
    return seconds / count


def packages(x, y):
    """Each one's name, its estimated seconds for all these units, and how that was estimated."""
    n = len(x)
    if find_spec("dealib"):
        yield "dealib", n * seconds_each(dealib, x, y, 200), "from a sample of 200"
    # These cannot score a sample against all, so a program's time is extended along a line.
    for name, score, sizes in [
        ("deapack", deapack, (300, 1000)),
        ("Pyfrontier", pyfrontier, (50, 300)),
    ]:
        if find_spec(name):
            score(x[:20], y[:20], 20)
            each = [seconds_each(score, x[:size], y[:size], size) for size in sizes]
            at_full_size = max(*each, np.polyval(np.polyfit(sizes, each, 1), n))
            yield name, n * at_full_size, f"from runs of {sizes[0]} and {sizes[1]:,} units"
