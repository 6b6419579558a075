"""The interval formulas on evenly spread replicates, whose quantiles are known exactly."""

import numpy as np
import pytest

from xldea.inference import intervals

EVEN = np.linspace(0, 1, 100_001)[:, None]
HALF = np.array([0.5])
FLATTERED = 1 / (2 - 0.4 * EVEN)  # δ* runs evenly from 2, which is δ, down to 1.6.


def figures(found):
    return np.ravel([found.corrected, found.lower, found.upper])


def test_basic_on_reciprocal():
    found = intervals.basic_on_reciprocal(HALF, FLATTERED, 0.9)
    assert 1 / figures(found) == pytest.approx([2.2, 2.38, 2.02], abs=1e-4)
    assert found.std_error == pytest.approx(0.4 / 12**0.5 * 0.5 / 2.2, abs=1e-5)


def test_shifted_percentile_keeps_the_skew_that_basic_mirrors():
    skewed = 1 / (2 - 0.3 * EVEN**2)
    found = intervals.shifted_percentile(HALF, skewed, 0.5)
    assert 1 / figures(found) == pytest.approx([2.1, 2.2 - 0.3 / 16, 2.2 - 2.7 / 16], abs=1e-4)


def test_basic():
    assert figures(intervals.basic(HALF, EVEN / 5, 0.9)) == pytest.approx([0.9, 0.81, 0.99])


def test_basic_where_known():
    replicates = np.where(EVEN < [0, 0.6], np.nan, EVEN / 5)
    bounds = intervals.basic_where_known(np.array([0.5, 0.5]), replicates, 0.9)
    assert bounds.T.ravel() == pytest.approx([0.81, 0.99, np.nan, np.nan], nan_ok=True)


def test_symmetric():
    found = intervals.symmetric(HALF, 0.5 + EVEN / 5, 0.9)
    assert figures(found) == pytest.approx([0.4, 0.31, 0.49], abs=1e-4)
