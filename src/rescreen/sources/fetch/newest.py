"""Which of several files is certainly the newest, as far as their names say."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rescreen.sources.cells.dates import MONTH_NAMES
from rescreen.sources.table.raw import fold

YEAR, MONTH, DAY = r"(?P<y>199\d|20[0-4]\d)", r"(?P<m>0[1-9]|1[0-2])", r"(?P<d>0[1-9]|[12]\d|3[01])"  # no EPSG:2056
TIME = r"(?:[T_ -]?(?P<h>[01]\d|2[0-3])[-_.:h]?(?P<min>[0-5]\d)(?:[-_.:]?(?P<s>[0-5]\d))?)?"
WORD = r"(?P<word>[^\W\d_]{3,9}|Q[1-4])"
SPELLINGS = [
    re.compile(rf"(?i)(?<!\d){pattern}(?!\d)")
    for pattern in (
        rf"{YEAR}(?P<gap>[-_.]?){MONTH}(?P=gap){DAY}{TIME}",
        r"(?P<d>[0-3]?\d)\.(?P<m>0?[1-9]|1[0-2])\." + YEAR,
        rf"{DAY}(?P<gap>[-_]?){MONTH}(?P=gap){YEAR}",
        rf"{YEAR}[-_.]?{MONTH}",
        rf"{MONTH}[-_.]{YEAR}",
        rf"(?<![^\W\d_]){WORD}[-_. ]?{YEAR}",
        rf"{YEAR}[-_. ]?{WORD}(?![^\W\d_])",
        YEAR,
    )
]
SUPERSEDED = re.compile(r"(?i)(?<![a-z])(archiv\w?|backup|old|alt|ancien|vorjahr|histori\w+?)(?![a-z])")

Date = tuple[int, ...]  # the year, and as much of month, day and time as is given


class Edition(NamedTuple):
    """What a name says of a file's age."""

    dates: tuple[Date, ...]
    is_superseded: bool  # as in 'trains_archive.csv'

    def is_before(self, other: "Edition") -> bool:
        """With two dates in a name, such as the data's and the export's, neither may be later."""
        is_like = len(self.dates) == len(other.dates)
        pairs = (
            zip(self.dates, other.dates, strict=True) if is_like else ((a, b) for a in self.dates for b in other.dates)
        )
        cut = [(one[: len(two)], two[: len(one)]) for one, two in pairs]
        if any(one > two for one, two in cut):
            return False
        return any(one < two for one, two in cut) or (self.is_superseded and not other.is_superseded)


def split_dates(name: str) -> tuple[str, tuple[Date, ...]]:
    """Return a name without its dates, and those in the order in which it gives them."""
    dates: dict[int, Date] = {}

    def take(found: re.Match[str]) -> str:
        parts = found.groupdict()
        if word := parts.get("word"):
            if not (month := 3 * int(word[1]) if word[1].isdigit() else MONTH_NAMES.get(fold(word))):
                return found[0]
            parts["m"] = str(month)
        dates[found.start()] = tuple(int(parts[key]) for key in ("y", "m", "d", "h", "min", "s") if parts.get(key))
        return "\0" * len(found[0])

    for spelling in SPELLINGS:
        name = spelling.sub(take, name)
    return fold(name), tuple(dates[start] for start in sorted(dates))


def list_newest(names: Iterable[str], by_year: bool = False) -> list[str]:
    """Return the names of which none is certainly older than another."""
    editions = {}
    for name in names:
        dates = tuple(date[:1] if by_year else date for date in split_dates(name)[1])
        editions[name] = Edition(dates, bool(SUPERSEDED.search(name)))
    distinct = set(editions.values())
    newest = {one for one in distinct if not any(map(one.is_before, distinct))}
    return [name for name, one in editions.items() if one in newest or not newest]
