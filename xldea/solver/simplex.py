"""A revised primal simplex for programs with few rows and many columns."""

from xldea.arrays import Floats
from xldea.compiled import compiled_step
from xldea.solver.lanes import LANES, if_less, largest, load, place_of, spread, store, total
from xldea.solver.workspace import (
    BARRED,
    FAR,
    Workspace,
    distance_column,
    first_unit_column,
    shortlisted,
    variable_count,
)

SOLVED, ENOUGH, INFEASIBLE, FAILED = range(4)

# The tolerances assume rows scaled to a largest entry near 1.
OPTIMAL = 1e-10  # No column promises more: well inside the 1e-7 to which scores are good.
FEASIBLE = 1e-12  # A basic variable this little below zero is rounding error.
PIVOT = 1e-9  # A smaller pivot would swamp the inverse with rounding error.
ROUNDING = 1e-13  # In a column's promise, as a share of the largest price.
TIE = 1e-14  # Added to each ratio's numerator, so that the larger pivot wins a tie.

# Healthy programs take one or two pivots a row. Past the first limit the pivots may be cycling,
# and Bland's rule takes over; past the second, rounding has defeated that too.
PATIENCE_PER_ROW = 8
LIMIT_PER_ROW = 100


@compiled_step
def start(work: Workspace) -> bool:
    """Set up a basis of slacks, one unit and β. False if there is no unit or no direction."""
    first = begin = first_unit_column(work)
    for end in _tiers(work):
        column, begin = best_single_unit(work, begin, end), max(begin, end)
        if column >= 0:
            break
    if column < 0:  # No unit will do alone, so pivots must first find a mix that does.
        column = first if work.gain[first] != BARRED else first + 1
    if work.gain[column] == BARRED:
        return False
    _rest_on_unit(work, shortlisted(work, column))
    row = _tightest_row(work)
    if row < 0:
        return False
    work.exempt[work.distance_row[0]] = 0.0
    work.exempt[row], work.distance_row[0] = FAR, row
    _express(work, distance_column(work))
    _pivot(work, row, distance_column(work))
    return True


@compiled_step
def optimise(work: Workspace, for_slack: bool, enough: float) -> int:
    """Pivot until no column helps: first towards feasibility, then on β or on the slacks."""
    rows = len(work.point)
    for pivots in range(LIMIT_PER_ROW * rows):
        bland = pivots >= PATIENCE_PER_ROW * rows
        feasible = _is_feasible(work)
        if feasible and work.values[work.distance_row[0]] > enough:
            return ENOUGH
        _set_prices(work, feasible, for_slack)
        column = _entering_column(work, bland)
        if column < 0:
            return SOLVED if feasible else INFEASIBLE
        _express(work, column)
        row = _leaving_row(work, bland)
        if row < 0:
            return FAILED
        _pivot(work, row, column)
    return FAILED


@compiled_step
def has_ties(work: Workspace, free_size: bool) -> bool:
    """Whether a column outside the optimal basis would do as well. If not, slacks are fixed."""
    count, least = spread(0.0), _tying_promise(work)
    for j in range(0, len(work.gain) - LANES, LANES):
        count = count + if_less(load(work.promise, j), least, 0.0, 1.0)
    # Basic columns tie, but for β's. So does the twin of a basic slack of Σ λ, if both are open.
    return total(count) != variable_count(work) + free_size


@compiled_step
def aim_at_slacks(work: Workspace, slack_gains: Floats) -> None:
    """Turn to the second phase, among the columns that leave β at its optimum."""
    least = _tying_promise(work)
    for j in range(len(work.gain) - LANES):
        if work.promise[j] < least:
            work.gain[j] = BARRED
    for row in range(len(work.basis)):
        if row != work.distance_row[0]:
            work.gain[work.basis[row]] = 0.0
    for i in range(variable_count(work)):
        if work.gain[i] != BARRED:
            work.gain[i] = slack_gains[i]


@compiled_step
def _tying_promise(work: Workspace) -> float:
    """A unit far smaller than the rest has large prices, which carry large rounding errors."""
    least = -OPTIMAL
    for price in work.prices:
        least = min(least, -ROUNDING * abs(price))
    return least


@compiled_step
def best_single_unit(work: Workspace, begin: int, end: int) -> int:
    """The unit that allows the largest β on its own, or -1. Leaves each unit's β in `promise`."""
    width, top = len(work.gain), spread(-FAR)
    for j in range(begin, end, LANES):
        allowed = if_less(load(work.gain, j), 0.0, -FAR, FAR)
        for i in range(variable_count(work)):
            room = spread(work.point[i]) - load(work.columns, i * width + j)
            direction = work.columns[i, distance_column(work)]
            limit = room / direction if direction > 0 else if_less(room, 0.0, -FAR, FAR)
            allowed = if_less(limit, allowed, limit, allowed)
        store(work.promise, j, allowed)
        top = if_less(top, allowed, allowed, top)
    most = largest(top)
    return place_of(most, work.promise, begin, end) if most > -FAR else -1


@compiled_step
def _rest_on_unit(work: Workspace, column: int) -> None:
    """The basis in which one unit has λ = 1 and the slacks take up the difference."""
    last, height = variable_count(work), len(work.values)
    for k in range(0, (last + 1) * height, LANES):
        store(work.inverse, k, load(work.identity, k))
    for row in range(last):
        work.inverse[last, row] = -work.columns[row, column]
        work.values[row] = work.point[row] - work.columns[row, column]
        work.basis[row] = row
    work.values[last], work.basis[last] = 1.0, column


@compiled_step
def _tightest_row(work: Workspace) -> int:
    """The variable that stops a move along the direction first."""
    best, least = -1, FAR
    for i in range(variable_count(work)):
        direction = work.columns[i, distance_column(work)]
        if direction > 0 and work.values[i] / direction < least:
            best, least = i, work.values[i] / direction
    return best


@compiled_step
def _is_feasible(work: Workspace) -> bool:
    shortfall = spread(0.0)
    for row in range(0, len(work.values), LANES):
        value = load(work.values, row) + load(work.exempt, row)
        shortfall = if_less(value, -FEASIBLE, 1.0, shortfall)
    return largest(shortfall) == 0


@compiled_step
def _set_prices(work: Workspace, feasible: bool, for_slack: bool) -> None:
    """Price the rows for the objective or, if the basis is infeasible, for its negative values."""
    rows, distance_row = len(work.point), work.distance_row[0]
    for i in range(rows):
        work.prices[i] = work.inverse[i, distance_row] if feasible and not for_slack else 0.0
    if feasible and not for_slack:
        return
    for row in range(rows):
        if row != distance_row and (feasible or work.values[row] < -FEASIBLE):
            gain = work.gain[work.basis[row]] if feasible else 1.0
            for i in range(rows):
                work.prices[i] += gain * work.inverse[i, row]


@compiled_step
def _entering_column(work: Workspace, bland: bool) -> int:
    """The most promising column (under Bland's rule, the first with any promise), or -1."""
    begin = 0
    for end in _tiers(work):
        most = _price(work, begin, end)
        if most > OPTIMAL:
            column = begin if bland else place_of(most, work.promise, begin, end)
            while not work.promise[column] > OPTIMAL:
                column += 1
            return shortlisted(work, column)
        begin = end
    return -1


@compiled_step
def _tiers(work: Workspace) -> tuple[int, int, int]:
    """Where the recent columns end, then the shortlist, then all."""
    shortlist = (work.shortlist[0] + LANES - 1) // LANES * LANES
    return min(work.recent, shortlist), shortlist, len(work.gain) - LANES


@compiled_step
def _price(work: Workspace, begin: int, end: int) -> float:
    """Work out these columns' promise, and return the largest."""
    width, top = len(work.gain), spread(0.0)
    for j in range(begin, end, LANES):
        promise = load(work.gain, j)
        for i in range(len(work.prices)):
            promise = promise - load(work.columns, i * width + j) * work.prices[i]
        promise = promise * load(work.ceiling, j)
        store(work.promise, j, promise)
        top = if_less(top, promise, promise, top)
    return largest(top)


@compiled_step
def _express(work: Workspace, column: int) -> None:
    height = len(work.values)
    for row in range(0, height, LANES):
        change = spread(0.0)
        for i in range(len(work.point)):
            change = change + load(work.inverse, i * height + row) * work.columns[i, column]
        store(work.change, row, change)


@compiled_step
def _leaving_row(work: Workspace, bland: bool) -> int:
    """The ratio test: the first basic variable to fall to zero, or to rise to it from below."""
    top, tie = spread(-FAR), 0.0 if bland else TIE
    for row in range(0, len(work.values), LANES):
        value = load(work.values, row)
        sign = if_less(value, -FEASIBLE, -1.0, 1.0)
        value, change = value * sign, load(work.change, row) * sign
        room = if_less(value, TIE, 0.0, value) + tie
        ratio = if_less(PIVOT, change - load(work.exempt, row), room / change * -1.0, -FAR)
        store(work.ratios, row, ratio)
        top = if_less(top, ratio, ratio, top)
    most = largest(top)
    best = place_of(most, work.ratios, 0, len(work.values)) if most > -FAR else -1
    if bland and best >= 0:
        for row in range(len(work.basis)):
            if work.ratios[row] == most and work.basis[row] < work.basis[best]:
                best = row
    return best


@compiled_step
def _pivot(work: Workspace, leaving: int, column: int) -> None:
    height, factor = len(work.values), 1.0 / work.change[leaving]
    for i in range(len(work.inverse)):
        step = work.inverse[i, leaving] * factor
        for row in range(0, height, LANES):
            moved = load(work.inverse, i * height + row) - load(work.change, row) * step
            is_leaving = load(work.identity, leaving * height + row)
            store(work.inverse, i * height + row, if_less(0.0, is_leaving, step, moved))
    work.basis[leaving] = column
