"""The railway's elements with all the attributes that need the whole network."""

from dataclasses import replace

import pandas as pd

from rescreen.rail.attributes.detectors import add_detectors
from rescreen.rail.attributes.legal import add_legal_scope
from rescreen.rail.attributes.naming import add_names
from rescreen.rail.attributes.normalisation import add_normalisation
from rescreen.rail.attributes.platforms import add_platforms
from rescreen.rail.attributes.speeds import add_speeds
from rescreen.rail.attributes.stated import gather_stated, list_reasons, overlay_stated
from rescreen.rail.attributes.study import Attribute, StudyArea, crop_track, join_attributes
from rescreen.rail.attributes.switches import add_switches
from rescreen.rail.attributes.traffic import add_traffic
from rescreen.rail.attributes.tunnels import add_tunnels
from rescreen.rail.goods.flows import add_flows
from rescreen.rail.goods.tonnes import add_goods, estimate_goods
from rescreen.rail.method.scenarios import RINGS_M
from rescreen.rail.track import lay_track
from rescreen.rail.water import TONNES as WATER_TONNES
from rescreen.rail.water import add_maps
from rescreen.screening.mode import Inputs, Network, Rates
from rescreen.screening.rows import join_links
from rescreen.surroundings.people import gather_people


def build_network(inputs: Inputs, rates: Rates) -> Network:
    track = lay_track(inputs)
    study = crop_track(track, inputs)
    if not study.count:
        return Network(study.elements.assign(unknown_reason=""))
    people = gather_people(study.elements, inputs, RINGS_M[-1])
    found = _find_attributes(study, inputs)
    elements = study.elements.join(pd.DataFrame({**found.columns, **people.columns}))
    stated = gather_stated(study, inputs)
    reasons = list_reasons(elements["unknown_reason"], found.unknown, stated.values)
    elements = overlay_stated(elements, stated.values)
    elements = elements.assign(unknown_reason=reasons, trend_factor=rates.values["trend_factor"])
    normalisation = add_normalisation(elements, study, inputs)
    links = track.links.assign(element=pd.Index(elements["element_id"]).get_indexer(track.links["element_id"]))
    network = Network(
        elements.assign(**normalisation.columns),
        nearby={**people.nearby, **found.nearby},
        links=join_links(
            elements["element_id"], [*links[links["element"] >= 0].groupby("role"), *found.links.items(), *stated.links]
        ),
        tables={**track.tables, **found.tables, **normalisation.tables},
        findings=(*track.findings, *found.findings, *stated.findings, *normalisation.findings, *people.findings),
        assumptions=(*track.assumptions, *found.assumptions, *people.assumptions),
    )
    network = add_maps(network, inputs)  # its estimates must not replace stated tonnes
    return replace(network, elements=overlay_stated(network.elements, stated.values.filter(WATER_TONNES)))


def _find_attributes(study: StudyArea, inputs: Inputs) -> Attribute:
    traffic = add_traffic(study, inputs)
    if "rail_goods" in inputs.deliveries:
        goods = add_goods(study, inputs)
    else:
        goods = estimate_goods(traffic.columns["freight_gross_tonnes"], inputs.parameters)
    switches = add_switches(study, inputs, inputs.parameters["rail.switch_method"])
    others = [add(study, inputs) for add in (add_detectors, add_tunnels, add_platforms, add_legal_scope, add_names)]
    return join_attributes([traffic, add_flows(goods, study, inputs), add_speeds(study, inputs), switches, *others])
