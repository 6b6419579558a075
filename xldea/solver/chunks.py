"""Running programs through the kernel a chunk at a time, on threads, with the fallback."""

import numpy as np

from xldea.arrays import Integers
from xldea.solver import fallback, workspace
from xldea.solver.kernel import solve_all
from xldea.solver.programs import Programs, Solution
from xldea.threads import map_chunks

POINTS_PER_CHUNK = 1024


def solve_in_chunks(
    programs: Programs, out: Solution, workers: int, order: Integers | None = None
) -> None:
    """Fill `out`. Points that are near each other in `order` share a shortlist."""
    count = len(programs.left_out)
    if count <= POINTS_PER_CHUNK:
        _solve(programs, out)
        return
    places = np.arange(count) if order is None else order

    def work(chunk: range) -> None:
        points = places[chunk.start : chunk.stop]
        part = Solution._make(array.take(points, axis=1) for array in out)
        _solve(programs.at(points), part)
        for whole, found in zip(out, part, strict=True):
            whole[:, points] = found

    for _ in map_chunks(work, count, POINTS_PER_CHUNK, workers, "Scoring"):
        pass


def _solve(programs: Programs, out: Solution) -> None:
    solve_all(programs, workspace.allocate(*programs.references.shape[1:]), out)
    for s, p in np.argwhere(out.fell_back):
        fallback.solve_again(programs, out, s, p)
