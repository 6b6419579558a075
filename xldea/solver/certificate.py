"""Checks of an answer against the program's own data, never against the simplex's inverse.

The simplex stops only after pricing every column from the data, which shows that its prices are
dual feasible. The checks here supply the rest of the proof, and NaN fails each of them.
"""

from xldea.compiled import compiled_step
from xldea.solver.workspace import Workspace, distance_column, variable_count

RELATIVE = 1e-9  # Of a row's own terms, so that a small unit is held to the same standard.
NOISE = 1e-14  # What rounding leaves in a row whose terms should all be zero.


@compiled_step
def proves_no_better(work: Workspace, for_slack: bool) -> bool:
    """The solution is worth what the prices say that no solution can exceed."""
    objective = _slack_value(work) if for_slack else work.values[work.distance_row[0]]
    gap = abs(objective - _worth_of_point(work))
    return (
        gap <= RELATIVE * max(1.0, abs(objective))
        and abs(_worth_of_direction(work) - (0.0 if for_slack else 1.0)) <= RELATIVE
    )


@compiled_step
def proves_infeasible(work: Workspace) -> bool:
    """Farkas's lemma: no column is worth less than nothing, but the point is."""
    return _worth_of_point(work) < -1e3 * RELATIVE and abs(_worth_of_direction(work)) <= NOISE


@compiled_step
def _slack_value(work: Workspace) -> float:
    total = 0.0
    for row in range(len(work.basis)):
        if work.basis[row] < variable_count(work):
            total += work.gain[work.basis[row]] * _value(work, row)
    return total


@compiled_step
def proves_feasible(work: Workspace) -> bool:
    for i in range(len(work.point)):
        residual, size = work.point[i], abs(work.point[i])
        for row in range(len(work.basis)):
            term = work.columns[i, work.basis[row]] * _value(work, row)
            residual -= term
            size += abs(term)
        direction = work.columns[i, distance_column(work)]
        noise = NOISE * (direction if direction > 0 or work.point[i] != 0 else 1.0)
        if not abs(residual) <= RELATIVE * size + noise:
            return False
    return True


@compiled_step
def _value(work: Workspace, row: int) -> float:
    """A basic variable as it is reported: only β may be negative."""
    return max(work.values[row], -work.exempt[row])


@compiled_step
def _worth_of_point(work: Workspace) -> float:
    worth = 0.0
    for i in range(len(work.point)):
        worth += work.prices[i] * work.point[i]
    return worth


@compiled_step
def _worth_of_direction(work: Workspace) -> float:
    worth = 0.0
    for i in range(variable_count(work)):
        worth += work.prices[i] * work.columns[i, distance_column(work)]
    return worth
