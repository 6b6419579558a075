"""Roles that headings carry themselves, as other DEA programs write them: (I)Staff or Loans {O}."""

import re

from xldea.errors import DataError
from xldea.sample import HELPING, HINDERING, INPUTS, OUTPUTS, Role

# N is for non-discretionary: peers may have no more of such an input, no less of such an output.
_ROLES = {"I": INPUTS, "O": OUTPUTS, "IN": HELPING, "ON": HINDERING}
# Longer tags are matched in their usual spelling only, since (in) may be inches.
_TAG = re.compile(r"[({]([IiOo]|[IO](?:NC?|W)|O(?:Bad|Good))[)}]")


def untagged(heading: str) -> str:
    return " ".join(_TAG.sub(" ", heading).split())


def tagged_role(heading: str) -> Role | None:
    if (tag := _TAG.search(heading)) is None:
        return None
    if tag[1].upper() not in _ROLES:
        raise DataError(
            f"The heading '{heading}' has the tag {tag[0]}, for which xldea has no role. Remove "
            "it, or make it (I), (O), (IN) or (ON)."
        )
    return _ROLES[tag[1].upper()]


def has_tag(heading: str) -> bool:
    return _TAG.search(heading) is not None
