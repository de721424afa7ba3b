"""All that a release is a function of. With its snapshots, a recipe is enough to compute it again."""

from typing import Any

from pydantic import BaseModel, field_validator

from rescreen.config.corrections import Correction
from rescreen.config.reading import ReadOptions
from rescreen.config.workspace import Area
from rescreen.risk.parameters import Parameter
from rescreen.sources.snapshot import Snapshot


class Ingredient(BaseModel):
    """One role's snapshots, and how they are read."""

    snapshots: list[Snapshot]
    options: ReadOptions

    @field_validator("options", mode="before")
    @classmethod
    def _keep_unconverted(cls, options: Any) -> Any:
        """Options that were stored without `units` are from before units were converted."""
        return {"units": None} | options if isinstance(options, dict) else options


class Recipe(BaseModel):
    name: str
    area: Area | None
    crs: str
    sources: dict[str, Ingredient]
    parameters: dict[str, Parameter]
    corrections: list[Correction]
    assessments: dict[str, dict[str, Any]]  # name → the content of its TOML file
    version: str
    program: str  # the hash of the code
    baseline: int | None = None  # a release that the outputs also compare with
