"""Replicates handed back a block of units at a time, so that memory stays bounded."""

from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile

import numpy as np

from xldea.arrays import Floats
from xldea.errors import FileError

VALUES_AT_ONCE = 4_000_000

Blocks = Iterator[tuple[slice, Floats]]  # Some units, and all their replicates. Units come last.


def unit_blocks(units: int, values_each: int) -> list[slice]:
    size = max(1, VALUES_AT_ONCE // values_each)
    return [slice(start, min(start + size, units)) for start in range(0, units, size)]


def by_unit(parts: Iterable[Floats]) -> Blocks:
    """Each part is some replicates of all units. What memory cannot hold waits on disk."""
    places: list[tuple[int, tuple[int, ...]]] = []
    with SpooledTemporaryFile(8 * VALUES_AT_ONCE) as file:
        for part in parts:
            places.append((file.tell(), part.shape[:-1]))
            try:
                file.write(np.moveaxis(part, -1, 0).tobytes())
                file.flush()
            except OSError as error:
                raise FileError(
                    f"The bootstrap needs room in the temporary folder: {error.strerror}. Free "
                    "some disk space, or use fewer replications."
                ) from None

        def read(units: slice, start: int, shape: tuple[int, ...]) -> Floats:
            each = 8 * int(np.prod(shape))
            file.seek(start + each * units.start)
            values = np.frombuffer(file.read(each * (units.stop - units.start)))
            return np.moveaxis(values.reshape(-1, *shape), 0, -1)

        count = part.shape[-1]
        for units in unit_blocks(count, file.tell() // (8 * count)):
            yield units, np.concatenate([read(units, *place) for place in places])
