"""Rows of totals and averages. One taken for a unit would bend the whole frontier.

A name only raises suspicion, since Total is also a company. The numbers decide.
"""

import re
import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from xldea.arrays import Flags, Floats

_TOTAL = (
    r"(?:sub|sous|grand|zwischen|gesamt)?[- ]?(?:totale?s?|totaal|summe|sum|summa|som|soma|suma"
    r"|somme|gesamt|insgesamt|razem|ogółem|toplam|celkem|i alt|yhteensä|итого|всего|σύνολο|jumlah"
    r"|المجموع|कुल|合计|合計|总计|總計|小计|小計|합계"
    r"|összesen|ukupno|spolu|kokku|разом|усього|tổng(?: cộng)?|รวม|סה.כ|جمع|計|总和)|all|overall"
)
_STATISTIC = (
    r"averages?|avg|mean|median|mittelwert|durchschnitt|moyenne|m[eé]di[ao]|promedio|gemiddelde"
    r"|genomsnitt|gennemsnitt?|keskiarvo|průměr|átlag"
    r"|średnia|ortalama|среднее|平均值?|평균|min(?:imum)?|max(?:imum)?|sd|st(?:an)?d(?:ard)?\W*dev\w*"
)
_MENTION = re.compile(rf"\b(?:{_TOTAL}|{_STATISTIC})\b", re.IGNORECASE)
_IS_TOTAL = re.compile(rf"\W*(?:{_TOTAL}|)\W*", re.IGNORECASE)
_IS_STATISTIC = re.compile(rf"\W*(?:{_STATISTIC})\W*", re.IGNORECASE)

_CLOSE = 1e-3
_BEYOND_CHANCE = 12  # With this many units, no real one equals their mean in every column.
_END_ROWS = 3


def summary_rows(names: Sequence[str], values: Floats) -> Flags:
    """The rows whose numbers sum up other rows. Cells that hold no number are NaN."""
    count = len(names)
    suspect = np.array([not name or bool(_MENTION.search(name)) for name in names])
    found = np.zeros(count, dtype=bool)
    ends = [*range(min(1, count)), *range(max(0, count - _END_ROWS), count)]
    for row in sorted({*np.flatnonzero(suspect).tolist(), *ends}):
        groups = (values[group] for group in _groups(row, suspect, found))
        found[row] = any(_sums_up(names[row], values[row], group) for group in groups)
    return found


def doubtful_rows(names: Sequence[str], values: Floats) -> list[int]:
    """Of the rows that were kept, those whose name and size say that they are no unit."""
    others = np.nansum(values, axis=0) - values
    huge = (values >= 0.9 * others).all(axis=1) & (len(names) > _END_ROWS)
    return [
        row
        for row, name in enumerate(names)
        if name and ((huge[row] and _IS_TOTAL.fullmatch(name)) or _is_average(name))
    ]


def _is_average(name: str) -> bool:
    """Unlike Max, SD or Media, which may well be a unit's name."""
    return name.casefold() in ("average", "mean", "median", "mittelwert", "moyenne", "promedio")


def _groups(row: int, suspect: Flags, found: Flags) -> Iterator[Flags]:
    """What a row might sum up: all the others, those above it, or the block that it closes."""
    place = np.arange(len(suspect))
    yield ~suspect & ~found & (place != row)
    yield ~found & (place < row)
    if suspect[row]:
        yield ~found & (place > row)
        yield (place < row) & (place > place[found].max(initial=-1))
        yield (place > row) & (place < place[suspect & (place > row)].min(initial=len(place)))


def _sums_up(name: str, row: Floats, group: Floats) -> bool:
    if len(group) < 2 or np.isnan(row).all():
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # A column may be all NaN.
        total, mean = np.nansum(group, axis=0), np.nanmean(group, axis=0)
        others = [f(group, axis=0) for f in (np.nanmedian, np.nanmin, np.nanmax, np.nanstd)]
        others.append(np.nanstd(group, axis=0, ddof=1))
    known = ~np.isnan(row)
    if _IS_STATISTIC.fullmatch(name):
        return any(_equal(row, figure, rounded=True)[known].all() for figure in (mean, *others))
    if name and _IS_TOTAL.fullmatch(name) and (_equal(row, total) & (total != 0)).any():
        return True  # Its other columns may be ratios, which do not add up.
    as_sum, as_mean = _equal(row, total) & (total != 0), _equal(row, mean)
    if not name or _MENTION.search(name):
        return bool((as_sum | as_mean)[known].all() or as_sum[known].mean() > 0.5)
    varied = len(group) >= _BEYOND_CHANCE and (others[1] < others[2]).any()
    return bool(varied and (as_sum | as_mean).all())


def _equal(row: Floats, figure: Floats, rounded: bool = False) -> Flags:
    """With `rounded`, the row may have been cut to whole numbers, or to one or two decimals."""
    steps = [np.isclose(row, row.round(places), rtol=1e-12, atol=0) for places in range(3)]
    slack = np.select(steps, [0.5, 0.05, 0.005], 0.0) * rounded
    return np.abs(row - figure) <= np.maximum(slack, _CLOSE * np.abs(figure))
