"""Release rates, renewed from a table of dangerous-goods accidents or by the trend of a yearly series."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.risk.parameters import Parameters
from rescreen.risk.trend.accidents import fit_trend, read_rate
from rescreen.road.method.inputs import CHOICES
from rescreen.road.method.releases import UNITS_PER_KM, derive_release_rates
from rescreen.screening.mode import Inputs, Rates
from rescreen.sources.delivery import Delivery

ROLES = ("road_damage_classes", "road_accident_series")
ROAD_TYPES = list(CHOICES["road_type"])


def renew_rates(inputs: Inputs) -> Rates:
    """Give `rate_factor_TYPE`, renewed over published, and `release_rate_TYPE`. A table beats a series."""
    deliveries, parameters = inputs.deliveries, inputs.parameters
    published = parameters.look_up("road.release_rates", road_type=ROAD_TYPES).set_index("road_type")["liquid"]
    rates, factors = Rates(), pd.Series(1.0, ROAD_TYPES)
    if "road_accident_series" in deliveries:
        rates = inputs.reuse(_follow_trend, deliveries["road_accident_series"], parameters)
        factors *= rates.values["trend_factor"]
    if "road_damage_classes" in deliveries:
        renewed, findings = _derive_rates(deliveries["road_damage_classes"], parameters)
        factors = (renewed / published).fillna(factors)
        rates = replace(rates, findings=(*rates.findings, *findings))
    values = pd.concat([factors.add_prefix("rate_factor_"), (factors * published).add_prefix("release_rate_")])
    return replace(rates, values={**rates.values, **values.to_dict()})


def find_rate_factors(road_types: pd.Series, rates: Rates) -> pd.DataFrame:
    """Return `rate_factor` and its mark for the elements whose rate was renewed."""
    factor = ("rate_factor_" + road_types).map(rates.values).astype(float).dropna()
    return pd.DataFrame({"rate_factor": factor, "rate_factor_mark": "estimated"})[factor != 1]


def _follow_trend(delivery: Delivery, parameters: Parameters) -> Rates:
    series = delivery.table.rename(columns={"vehicle_km": "exposure"})
    trend = fit_trend(series[["year", "accidents", "exposure"]], parameters, file=delivery.file)
    factor = trend.trend_rate / read_rate(trend, parameters["road.rates_year"], parameters)
    return Rates({"trend_factor": factor}, {"trend": trend.table}, tuple(trend.findings))


def _derive_rates(delivery: Delivery, parameters: Parameters) -> tuple[pd.Series, list[Finding]]:
    """Return the rates per vehicle and 100 m. No accident that can spill is no proof of a rate of 0."""
    table = delivery.table.set_index("damage_chf")[ROAD_TYPES]
    shipped = parameters.look_up("road.vehicle_km", road_type=ROAD_TYPES).set_index("road_type")["vehicle_km"]
    vehicle_km = table.reindex(["vehicle_km"]).iloc[0]
    accidents = table.drop(index=["vehicle_km", "all"], errors="ignore")
    rates = derive_release_rates(accidents, vehicle_km.fillna(shipped), parameters) / UNITS_PER_KM
    rates = rates.where(rates > 0)
    return rates, list(_report_gaps(delivery, rates.index[vehicle_km.isna()], rates.index[rates.isna()]))


def _report_gaps(delivery: Delivery, without_km: pd.Index, without_rate: pd.Index) -> Iterator[Finding]:
    if len(without_km):
        message = msg("The vehicle-km of the published rates are used for {types}.", types=list_some(without_km))
        remedy = msg("Add a row 'vehicle_km' with the distance that dangerous-goods vehicles drive in a year.")
        yield Finding("rates", "warning", message, remedy, delivery.role, delivery.file)
    if len(without_rate):
        types = list_some(without_rate)
        message = msg("No accident could have caused a release, so the rate is not renewed for {types}.", types=types)
        yield Finding("rates", "warning", message, msg("Give the mean of more years."), delivery.role, delivery.file)
