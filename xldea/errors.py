"""The errors a user can meet. Each message says what is wrong, where, and how to mend it."""

from collections.abc import Sequence

from xldea.words import listing


class XldeaError(Exception):
    """Anything xldea refuses or cannot do."""


class DataError(XldeaError, ValueError):
    """A cell, column or unit cannot be used."""


class OptionError(XldeaError, ValueError):
    """A setting is unknown, out of range or at odds with another."""


class FileError(XldeaError):
    """A file cannot be read or written."""


MOST_PROBLEMS_SHOWN, MOST_PLACES_SHOWN = 20, 1000


def refuse(problems: list[str], places: Sequence[str] = (), advice: str = "") -> None:
    """Raise one error for all the problems, if any, so that they can be mended in one go.

    `places` has a word or two for each, to stand for those that are too many to spell out.
    """
    if len(problems) == 1:
        raise DataError(f"{problems[0]} {advice}".strip())
    if problems:
        lines = [f"- {problem}" for problem in problems[:MOST_PROBLEMS_SHOWN]]
        if more := len(problems) - len(lines):
            where = f": {listing(places[len(lines) :], MOST_PLACES_SHOWN)}" if places else ""
            lines.append(f"... and {more:,} more{where}.")
        heading = f"The data has {len(problems):,} problems. {advice}".strip()
        raise DataError("\n".join([heading, *lines]))
