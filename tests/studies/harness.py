"""Running a study's trials: seeded, on the replicate runner, and resumable."""

import hashlib
import sys
from pathlib import Path

import numpy as np

from xldea.inference.replicates import PROGRAMS_PER_CHUNK, Runner

SAVED = Path(__file__).parents[2] / ".studies"  # Delete it to start afresh.


def trials(name, trial, count, variant=""):
    """A row of figures from `trial(rng)` for each trial. A finished design is not rerun.

    Variants of one name get the same random numbers, so that methods meet the same data.
    """
    seed = int(hashlib.sha256(name.encode()).hexdigest()[:10], 16)
    path = SAVED / f"{seed}-{count}{variant}.npy"
    if not path.exists():
        SAVED.mkdir(exist_ok=True)
        runner = Runner(count, seed, workers=0)
        rows = runner.run(lambda rngs: np.array([trial(r) for r in rngs]), PROGRAMS_PER_CHUNK, name)
        np.save(path, rows)
    return np.load(path)


def seed_from(rng):
    return int(rng.integers(10**12))


def with_error(values, places=3):
    """The mean over trials, and its simulation error in brackets."""
    values = values[~np.isnan(values)]
    return f"{values.mean():.{places}f} ({values.std(ddof=1) / len(values) ** 0.5:.{places}f})"


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def trial_count(default):
    return int(sys.argv[1]) if len(sys.argv) > 1 else default
