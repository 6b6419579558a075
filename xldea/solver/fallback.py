"""HiGHS, for the few programs whose simplex answer failed its check. Its answer is checked too."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xldea.arrays import Floats
from xldea.errors import DataError
from xldea.solver.programs import Programs, Solution, Technology

_SOLVED, _INFEASIBLE, _UNBOUNDED = 0, 2, 3  # SciPy's status codes
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_ACCEPTED = 5e-8  # In rows and columns of size 1: within the 1e-7 to which scores are good.


@dataclass(frozen=True)
class _Program:
    """Equalities in β, the slack of Σ λ, the other slacks and λ.

    HiGHS's tolerances are absolute and it drops tiny entries, so rows are put in terms of the
    evaluated point, and each unit's column is brought to the same size.
    """

    matrix: Floats
    right: Floats
    bounds: Floats
    row_size: Floats
    unit_size: Floats


def solve_again(programs: Programs, out: Solution, s: int, p: int) -> None:
    """Replace the answer for point `p` against reference set `s`."""
    layer, count = s % len(programs.points), programs.points.shape[2]
    units = np.flatnonzero(np.arange(programs.references.shape[1]) != programs.left_out[p])
    point, direction = programs.points[layer, p], programs.directions[layer, p]
    program = _standard_form(programs.references[s, units], point, direction, programs.technology)
    objective = np.zeros(program.matrix.shape[1])
    objective[0] = 1.0
    answer = _maximise(objective, program)
    if answer is None:
        raise _unsolvable()
    if answer.status != _SOLVED:
        out.distance[s, p] = np.inf if answer.status == _UNBOUNDED else -np.inf
        return
    out.distance[s, p] = answer.x[0]
    if not out.peers.size:
        return
    out.prices[s, p] = -answer.eqlin.marginals / np.append(program.row_size, 1.0)
    if len(programs.slack_gains):
        gains = programs.slack_gains[layer, p] * program.row_size
        answer = _second_phase(answer.x[0], gains, program)
    out.slacks[s, p] = np.maximum(answer.x[2 : 2 + count], 0.0) * program.row_size
    intensities = answer.x[2 + count :] / program.unit_size
    used = np.flatnonzero(intensities > 0)  # A basic solution: at most one for each row.
    out.peers[s, p, : len(used)] = units[used]
    out.intensities[s, p, : len(used)] = intensities[used]


def _standard_form(
    reference: Floats, point: Floats, direction: Floats, technology: Technology
) -> _Program:
    count, size = len(point), np.maximum(np.abs(point), direction)
    size[size == 0] = size.max() or 1.0
    unit_size = np.abs(reference / size).max(axis=1)
    unit_size[unit_size <= (0 if technology.scales_up else 1)] = 1.0
    units = (reference / size).T / unit_size
    rows = np.column_stack([direction / size, np.zeros(count), np.eye(count), units])
    free = technology.scales_up and technology.scales_down
    total = np.concatenate([[0.0, 1.0], np.zeros(count), (not free) / unit_size])
    bounds = np.tile([0.0, np.inf], (len(total), 1))
    bounds[0] = -np.inf, np.inf
    bounds[1] = (-np.inf if technology.scales_up else 0, np.inf if technology.scales_down else 0)
    return _Program(np.vstack([rows, total]), np.append(point / size, 1.0), bounds, size, unit_size)


def _second_phase(distance: float, gains: Floats, program: _Program) -> Any:
    """The largest slack at the first phase's β, eased only as far as rounding demands."""
    objective = np.zeros(program.matrix.shape[1])
    objective[2 : 2 + len(gains)] = gains / (gains.max() or 1.0)
    for easing in (0.0, 1e-12, 1e-9):
        program.bounds[0] = distance - easing * max(1.0, abs(distance)), np.inf
        answer = _maximise(objective, program)
        if answer is not None and answer.status == _SOLVED:
            return answer
    raise _unsolvable()


def _maximise(objective: Floats, program: _Program) -> Any:
    from scipy.optimize import linprog  # Slow to import, and most runs never need it.

    for options in ({"presolve": False, **_TOLERANCES}, _TOLERANCES, {}):
        answer = linprog(
            -objective, None, None, program.matrix, program.right, program.bounds, options=options
        )
        if answer.status in (_INFEASIBLE, _UNBOUNDED):
            return answer
        if answer.status == _SOLVED and _is_optimal(answer, objective, program):
            return answer
    return None


def _is_optimal(answer: Any, objective: Floats, program: _Program) -> bool:
    """Feasible, and no variable could move in a direction that would help."""
    matrix, (low, high) = program.matrix, program.bounds.T
    values, prices = answer.x.clip(low, high), -answer.eqlin.marginals
    terms = 1 + np.abs(matrix) @ np.abs(values)
    gain = (objective - prices @ matrix) / (1 + np.abs(prices) @ np.abs(matrix))
    return bool(
        (np.abs(matrix @ values - program.right) <= _ACCEPTED * terms).all()
        and (gain[values < high] <= _ACCEPTED).all()
        and (gain[values > low] >= -_ACCEPTED).all()
    )


def _unsolvable() -> DataError:
    return DataError(
        "A score could not be computed reliably. This happens when values in one column differ "
        "by a factor of many billions: check the data for slips in the units of measurement."
    )
