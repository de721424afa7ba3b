"""Where a source's files come from."""

from typing import Any, Literal

from pydantic import Field, field_validator

from rescreen.config.section import Section
from rescreen.messages import msg


class FetchOptions(Section):
    location: str | list[str]
    licence: str = ""
    credit: str = ""
    service: Literal["http", "opendatasoft", "stac", "ckan"] | None = None  # else recognised from the URL
    asset: str = "*"  # which of a catalogue's files
    headers: dict[str, str] = {}
    timeout_s: float = Field(60, gt=0, le=86_400)
    retries: int = Field(3, ge=0, le=20)
    max_size_mb: float = Field(4000, gt=0, le=1e9)
    max_age_days: float = Field(90, ge=0)  # how long the last good snapshot may stand in
    max_age_years: float | None = Field(None, ge=0)  # of the data themselves

    @field_validator("location", mode="before")
    @classmethod
    def _check_location(cls, location: Any) -> Any:
        parts = location if isinstance(location, list) else [location]
        if not parts or not all(isinstance(part, str) and part.strip() and "\0" not in part for part in parts):
            raise ValueError(msg("write a path or a URL in quotes, or a list of them."))
        return location

    @property
    def locations(self) -> list[str]:
        return [self.location] if isinstance(self.location, str) else self.location
