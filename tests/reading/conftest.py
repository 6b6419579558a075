import pytest


@pytest.fixture
def csv(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "banks.csv").write_bytes(text.encode(encoding))
        return tmp_path / "banks.csv"

    return write
