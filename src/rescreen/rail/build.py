"""The railway's elements with all the attributes that need the whole network."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rescreen.rail.attributes import Attribute, join_attributes
from rescreen.rail.attributes.detectors import add_detectors
from rescreen.rail.attributes.normalisation import add_normalisation
from rescreen.rail.attributes.platforms import add_platforms
from rescreen.rail.attributes.speeds import add_speeds
from rescreen.rail.attributes.study import Study, crop_track
from rescreen.rail.attributes.switches import add_switches
from rescreen.rail.attributes.traffic import add_traffic
from rescreen.rail.attributes.tunnels import add_tunnels
from rescreen.rail.goods.tonnes import add_goods, estimate_goods
from rescreen.rail.method.scenarios import RINGS_M
from rescreen.rail.track import lay_track
from rescreen.screening.mode import Inputs, Network, Rates
from rescreen.screening.rows import join_links
from rescreen.surroundings.people import gather_people


def build_network(inputs: Inputs, rates: Rates) -> Network:
    track = lay_track(inputs)
    study = crop_track(track, inputs.area)
    if not study.count:
        return Network(study.elements.assign(unknown_reason=""))
    people = gather_people(study.elements, inputs, RINGS_M[-1])
    found = _find_attributes(study, inputs)
    elements = study.elements.join(pd.DataFrame({**found.columns, **people.columns})).assign(
        unknown_reason=_join_reasons(people.columns["unknown_reason"], found.unknown),
        trend_factor=rates.values["trend_factor"],
    )
    normalisation = add_normalisation(elements, study, inputs)
    return Network(
        elements.assign(**normalisation.columns),
        nearby={**people.nearby, **found.nearby},
        links=join_links(elements["element_id"], [*_link_track(study).items(), *found.links.items()]),
        tables={**track.tables, **found.tables, **normalisation.tables},
        findings=(*track.findings, *found.findings, *normalisation.findings, *people.findings),
        assumptions=(*track.assumptions, *found.assumptions, *people.assumptions),
    )


def _find_attributes(study: Study, inputs: Inputs) -> Attribute:
    traffic = add_traffic(study, inputs)
    if "rail_goods" in inputs.deliveries:
        goods = add_goods(study, inputs)
    else:
        goods = estimate_goods(traffic.columns["freight_gross_tonnes"], inputs.parameters)
    attributes = [
        traffic,
        goods,
        add_speeds(study, inputs),
        add_switches(study, inputs, inputs.parameters["rail.switch_method"]),
        add_detectors(study, inputs),
        add_tunnels(study, inputs),
        add_platforms(study, inputs),
    ]
    return join_attributes(attributes)


def _join_reasons(reasons: pd.Series, more: Mapping[str, np.ndarray]) -> pd.Series:
    for reason, is_unknown in more.items():
        reasons = reasons.mask(is_unknown, reasons + f"; {reason}")
    return reasons.str.removeprefix("; ")


def _link_track(study: Study) -> dict[str, pd.DataFrame]:
    links = study.track.links
    links = links.assign(element=pd.Index(study.elements["element_id"]).get_indexer(links["element_id"]))
    return dict(list(links[links["element"] >= 0].groupby("role")))
