"""A stretch in a few figures. Its worst element is explained in full."""

import geopandas as gpd
from pydantic import BaseModel

from rescreen.messages import list_some
from rescreen.questions.records import Record, list_records
from rescreen.release.computing.summary import sum_deaths, sum_km_by_colour, sum_unknown_km
from rescreen.screening.kilometres import name_stretch

SHOWN = ["element_id", "colour", "exceedance", "deciding_harm", "length_m"]


class Stretch(BaseModel):
    name: str
    km_by_colour: dict[str, float]
    unknown_km: dict[str, float]  # by reason
    expected_deaths: float
    elements: list[Record]


def summarise_stretch(elements: gpd.GeoDataFrame) -> Stretch:
    return Stretch(
        name=name_stretch(elements) or list_some(elements["place"].unique(), 3),
        km_by_colour=sum_km_by_colour(elements),
        unknown_km=sum_unknown_km(elements),
        expected_deaths=sum_deaths(elements),
        elements=list_records(elements.filter(SHOWN)),
    )
