import tracemalloc

import numpy as np
import pandas as pd
import pytest

from tests.every_analysis import run
from xldea.analyses.registry import ANALYSES
from xldea.inference import blocks


@pytest.mark.parametrize(
    ("name", "method"),
    [
        *(("efficiency", method) for method in ("simar-wilson", "subsampling")),
        *(("slack", method) for method in ("simar-wilson", "published")),
        *((name, None) for name in ("conditional", "productivity", "frontier")),
    ],
)
def test_replicates_that_wait_on_disk_give_the_same_results(name, method, monkeypatch):
    options = {"bootstrap": method} if method else {}
    expected = run(ANALYSES[name], **options).tables
    monkeypatch.setattr(blocks, "VALUES_AT_ONCE", 170)
    for key, table in run(ANALYSES[name], **options).tables.items():
        pd.testing.assert_frame_equal(table, expected[key], rtol=1e-10)


def test_memory_holds_only_a_block(monkeypatch):
    monkeypatch.setattr(blocks, "VALUES_AT_ONCE", 20_000)
    parts = (np.arange(5000.0) + np.zeros((2, 1)) for _ in range(200))
    tracemalloc.start()
    sums = np.concatenate([block.sum(axis=0) for _, block in blocks.by_unit(parts)])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sums.tolist() == (400 * np.arange(5000)).tolist()
    assert peak < 400 * 5000 * 8 / 10
