import numpy as np
import pandas as pd
import pytest

import xldea
from tests.reading.banks import CLEAN, assert_clean, read
from tests.support import read_sheet, simulated
from xldea import DataError


@pytest.mark.parametrize("gap", ["", "n/a", "NA", "-", "..", "#DIV/0!"])
def test_units_with_gaps_are_left_out_only_when_asked(csv, gap):
    path = csv(CLEAN.replace("Süd", f"West,{gap},7\nSüd"))
    with pytest.raises(DataError, match=r"Cell B3.*set gaps to leave-out"):
        read(path)
    sample = read(path, skip_gaps=True)
    assert_clean(sample)
    assert sample.notes == ("1 row has gaps, and was left out: West.",)


def test_a_slip_is_not_a_gap(csv):
    with pytest.raises(DataError, match="Cell B5"):
        read(csv(CLEAN + "West,4..5,7\n"), skip_gaps=True)


def test_every_bad_cell_is_named_at_once(csv):
    with pytest.raises(DataError) as error:
        read(csv(CLEAN + "".join(f"Bank {k},,{k}\n" for k in range(60))))
    assert all(f"B{row}" in str(error.value) for row in range(5, 65))


def test_the_others_score_as_if_those_units_were_absent_and_the_report_lists_them(tmp_path):
    x, y = map(pd.DataFrame, simulated(0, n=60))
    x.iloc[:40, 0] = np.nan
    result = xldea.efficiency(x, y, gaps="leave-out", replications=20)
    expected = xldea.efficiency(x[40:], y[40:], replications=20)
    pd.testing.assert_frame_equal(result.tables["scores"], expected.tables["scores"])
    result.to_excel(tmp_path / "r.xlsx")
    record = read_sheet(tmp_path / "r.xlsx", "Record").query("Item == 'Left out for gaps'")
    assert record["Value"].astype(int).tolist() == list(range(40))
