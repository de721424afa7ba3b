"""`[erkas]`: the owner, and the authority's decisions that hold wherever the role `decisions` has none."""

from datetime import date as Date

from pydantic import Field

from rescreen.config.section import Section


class Decisions(Section):
    """A study is a quantitative risk assessment (Risikoermittlung) that the authority has ordered."""

    owner: str | None = None
    date: Date | None = None
    subject_since: Date | None = None
    exempt: bool | None = None
    judged_people: Date | None = None
    judged_surface_water: Date | None = None
    judged_groundwater: Date | None = None
    study_people: bool | None = None
    study_surface_water: bool | None = None
    study_groundwater: bool | None = None
    study_date_people: Date | None = None
    study_date_surface_water: Date | None = None
    study_date_groundwater: Date | None = None
    study_judged_people: Date | None = None
    study_judged_surface_water: Date | None = None
    study_judged_groundwater: Date | None = None
    consultation_m: int | None = Field(default=None, ge=0, le=9999)


class Erkas(Decisions):
    models: str | None = None  # a folder with the INTERLIS models, against which each export is validated
    rail: Decisions = Decisions()
    road: Decisions = Decisions()
    pipeline: Decisions = Decisions()

    def list_decisions(self, mode: str) -> dict[str, object]:
        """Return what is stated for a mode. Its own table beats the common values."""
        common = self.model_dump(include=set(Decisions.model_fields), exclude_none=True)
        return common | getattr(self, mode).model_dump(exclude_none=True)
