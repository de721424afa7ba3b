"""Choosing among the files that a catalogue offers."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase

from rescreen.config.secrets import mask_url
from rescreen.messages import list_some, msg
from rescreen.sources.fetch.job import NO_DATA, Fetched, FetchError, Job
from rescreen.sources.fetch.newest import list_newest, split_dates

PREFERRED = (".csv", ".csv.zip", ".parquet", ".gpkg", ".gpkg.zip", ".gdb.zip", ".shp.zip", ".geojson", ".xlsx")
FORMAT = re.compile(r"(?i)(\.(csv|gpkg|gdb|shp|xtf|json|geojson|xyz)(?=\.(zip|gz)$))?(\.[a-z]\w{0,9})?$")


@dataclass(frozen=True)
class Asset:
    """A file that a catalogue offers."""

    name: str
    url: str
    title: str = ""  # its own or its item's, which dates it if its name does not
    issued: str = ""  # ISO 8601; decides only among namesakes
    checksum: str = ""
    licence: str = ""

    @property
    def label(self) -> str:
        return self.name if split_dates(self.name)[1] else f"{self.name} {self.title}"

    @property
    def format(self) -> str:
        return next(FORMAT.finditer(self.name))[0].lower()


def choose_assets(job: Job, assets: list[Asset]) -> list[Asset]:
    """Take the one file that fits `asset` and is certainly the newest; for a role that takes several, a whole year."""
    fitting = _list_fitting(job, assets)
    labels = set(list_newest((asset.label for asset in fitting), by_year=job.takes_several))
    newest = _choose_format(_drop_reissued([asset for asset in fitting if asset.label in labels]))
    kinds = {(asset.format, bool(split_dates(asset.label)[1])) for asset in newest}
    are_parts = job.takes_several and len(kinds) == 1 and len({asset.name for asset in newest}) == len(newest)
    if len(newest) > 1 and not are_parts:
        message = msg("The catalogue offers several files: {names}.", names=_name(job, newest))
        raise FetchError(message, msg("Choose one with `asset`, or give the address of the file itself."))
    # An older year of the same series is plainly outdated. Any other file may be a part that is missing now.
    series, years = {split_dates(asset.name)[0] for asset in newest}, {_get_year(asset) for asset in newest}
    others = [asset for asset in fitting if asset.label not in labels and asset.format == newest[0].format]
    if others := [one for one in others if split_dates(one.name)[0] not in series or _get_year(one) in years]:
        message = msg(
            "{names} is taken as the newest, and not {others}.", names=_name(job, newest), others=_name(job, others)
        )
        job.warn("other_files", message, msg("Choose with `asset` if that is wrong."))
    return newest


def _list_fitting(job: Job, assets: list[Asset]) -> list[Asset]:
    pattern = job.options.asset
    fitting = [asset for asset in assets if fnmatchcase(asset.name.lower(), pattern.lower())]
    if not fitting:
        names = job.redact(list_some(sorted({asset.name for asset in assets}, reverse=True))) or msg("none")
        message = msg("No file of the catalogue fits '{pattern}'. It has: {names}.", pattern=pattern, names=names)
        raise FetchError(message, msg("Change `asset`."))
    by_url = {asset.url: asset for asset in [one for one in fitting if not NO_DATA.search(one.name)] or fitting}
    return sorted(by_url.values(), key=lambda asset: (asset.name, asset.url))


def _drop_reissued(assets: list[Asset]) -> list[Asset]:
    """Of the files of one name in items of one title, keep the last issue."""
    keys = [(asset.name, split_dates(asset.title)[0]) for asset in assets]
    latest = dict(sorted(zip(keys, (asset.issued for asset in assets), strict=True)))
    return [asset for key, asset in zip(keys, assets, strict=True) if asset.issued in ("", latest[key])]


def _choose_format(assets: list[Asset]) -> list[Asset]:
    """Take the preferred format, if every file is offered in it."""
    stems = [asset.name[: len(asset.name) - len(asset.format)] for asset in assets]
    for suffix in PREFERRED:
        if {stem for stem, asset in zip(stems, assets, strict=True) if asset.format == suffix} == set(stems):
            return [asset for asset in assets if asset.format == suffix]
    return assets


def _get_year(asset: Asset) -> int:
    return max((date[0] for date in split_dates(asset.label)[1]), default=0)


def _name(job: Job, assets: list[Asset]) -> str:
    return list_some((job.redact(asset.name) for asset in assets), 10)


def describe_file(job: Job, file: Fetched, asset: Asset) -> Fetched:
    """Add a file's licence and origin. A link's query may be a signature, so it is left off."""
    origin = job.redact(mask_url(asset.url.partition("?")[0]))
    return file.model_copy(update={"origin": origin, "licence": asset.licence or file.licence})
