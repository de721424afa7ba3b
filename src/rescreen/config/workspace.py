"""A workspace: a folder with rescreen.toml."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, ValidationError, field_validator

from rescreen.config.approval import Approval
from rescreen.config.erkas import Erkas
from rescreen.config.fetching import FetchOptions
from rescreen.config.reading import LV95, ReadOptions, parse_system
from rescreen.config.roles import check_role
from rescreen.config.schedule import Notify, Schedule
from rescreen.config.section import Section
from rescreen.errors import UsageError
from rescreen.messages import join, msg

Area = tuple[float, float, float, float] | str  # west, south, east, north; polygons as WKT; or a file with them


class Source(FetchOptions, ReadOptions):
    """A role's location, and how to fetch and read it."""


class StoreOptions(Section):
    ledger: str | None = None  # postgresql://…; without it, SQLite in the workspace
    files: str | None = None  # s3://bucket/folder, for snapshots and releases
    endpoint: str | None = None  # of an S3 service other than Amazon's


class Lineage(Section):
    url: str | None = None
    api_key: str | None = None
    namespace: str = "rescreen"


class Dask(Section):
    scheduler: str | None = None
    tile_km: float = Field(default=25, gt=0)


class Config(Section):
    name: str = "Screening"
    area: Area | None = None
    crs: str = LV95
    language: Literal["en", "de", "fr"] = "en"
    baseline: int | None = Field(default=None, ge=1, strict=True)  # a release that outputs also compare with
    sources: dict[str, Source] = {}
    parameters: dict[str, Any] = {}
    assessments: list[str] = []
    approval: Approval = Approval()
    schedule: Schedule = Schedule()
    notify: Notify = Notify()
    store: StoreOptions = StoreOptions()
    erkas: Erkas = Erkas()
    lineage: Lineage = Lineage()
    dask: Dask = Dask()
    time_limit_hours: float = Field(default=24, gt=0)
    # The largest files of a release, whose results its Parquet files hold too.
    leave_out: list[Literal["results.gpkg", "rail.csv", "road.csv", "pipeline.csv"]] = []

    @field_validator("area", mode="wrap")
    @classmethod
    def _check_area(cls, stated: object, check: Callable[[object], Area | None]) -> Area | None:
        with suppress(ValidationError):
            area = check(stated)
            if area is None or (area.strip() if isinstance(area, str) else area[0] < area[2] and area[1] < area[3]):
                return area
        boxes = msg("write it as [west, south, east, north], with west < east and south < north.")
        raise ValueError(join([boxes, msg("Or give a polygon as WKT, or a GIS file with polygons.")]))

    @field_validator("crs")
    @classmethod
    def _check_crs(cls, crs: str) -> str:
        system = parse_system(crs)
        if not system.is_projected or system.axis_info[0].unit_name != "metre":
            raise ValueError(msg("'{crs}' is not in metres. Choose a projected system, such as 'EPSG:2056'.", crs=crs))
        return system.to_string()

    @field_validator("sources", mode="before")
    @classmethod
    def _check_roles(cls, sources: Any) -> Any:
        for role in sources if isinstance(sources, dict) else ():
            check_role(role)
        return sources


@dataclass(frozen=True)
class Workspace:
    root: Path
    config: Config

    @property
    def private(self) -> Path:
        return self.root / ".rescreen"


def open_workspace(folder: Path = Path()) -> Workspace:
    root = folder.resolve()
    if not (root / "rescreen.toml").is_file():
        raise UsageError(
            "{root} has no rescreen.toml. Name a workspace with 'rescreen -C DIR', "
            "or make one with 'rescreen init DIR'.",
            root=root,
        )
    return Workspace(root, Config.from_file(root / "rescreen.toml"))
