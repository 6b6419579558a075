import numpy as np
import pytest

import xldea
from tests.studies.shape import plants
from tests.support import ORIENTATIONS, highs_efficiency


def advice(test, shape, trial, **options):
    data = plants(np.random.default_rng(trial), 80, shape)
    return test(*data, replications=59, **options).tables["test"]["verdict"][0].split()[-1]


@pytest.mark.parametrize(
    ("test", "shape", "expected"),
    [
        (xldea.rts_test, "constant", "crs."),
        (xldea.rts_test, "decreasing", "nirs."),
        (xldea.convexity_test, "decreasing", "rest."),
        (xldea.convexity_test, "S-shaped", "fdh."),
    ],
)
def test_the_advice_is_mostly_the_true_technology(test, shape, expected):
    assert sum(advice(test, shape, trial) == expected for trial in range(10)) >= 7


@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_the_statistic_is_the_share_of_inefficiency_that_the_hypothesis_makes(orientation):
    x, y = plants(np.random.default_rng(0), 25, "decreasing")
    crs, vrs = (highs_efficiency(x, y[:, None], rts, orientation) for rts in ("crs", "vrs"))
    table = xldea.rts_test(x, y, orientation=orientation, replications=40).tables["test"]
    assert table["statistic"][0] == pytest.approx(1 - np.log(vrs).sum() / np.log(crs).sum())


def test_too_few_replications_to_ever_reject_are_refused():
    with pytest.raises(xldea.OptionError, match="at least 40"):
        xldea.rts_test([1, 2, 3], [1, 1, 2], replications=0)
