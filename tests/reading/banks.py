"""Three banks, which every way of keeping them must give back."""

from xldea.reading.files import read_book
from xldea.reading.tables import Selection, sample_from_table
from xldea.sample import INPUTS, OUTPUTS

CLEAN = "bank,staff,loans\nNord,2.5,1200\nSüd,4,5378\nOst,8,4971\n"
ROWS = [["bank", "staff", "loans"], ["Nord", 2.5, 1200], ["Süd", 4, 5378], ["Ost", 8, 4971]]


def read(path, inputs="staff", outputs="loans", skip_gaps=False, **where):
    selection = Selection({INPUTS: [inputs], OUTPUTS: [outputs]}, **where)
    return sample_from_table(read_book(path), selection, skip_gaps)


def assert_clean(sample):
    assert list(sample.units) == ["Nord", "Süd", "Ost"]
    assert sample.inputs.values.tolist() == [[2.5], [4], [8]]
    assert sample.outputs.values.tolist() == [[1200], [5378], [4971]]
