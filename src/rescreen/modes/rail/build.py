"""The railway's elements with all the attributes that need the whole network."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rescreen.methods.rail.scenarios import RINGS_M
from rescreen.modes.mode import Inputs, Network, Rates
from rescreen.modes.people import People, gather_people
from rescreen.modes.rail.attributes.detectors import add_detectors
from rescreen.modes.rail.attributes.normalisation import add_normalisation
from rescreen.modes.rail.attributes.platforms import add_platforms
from rescreen.modes.rail.attributes.speeds import add_speeds
from rescreen.modes.rail.attributes.study import Attribute, Study, crop_track
from rescreen.modes.rail.attributes.switches import add_switches
from rescreen.modes.rail.attributes.traffic import add_traffic
from rescreen.modes.rail.attributes.tunnels import add_tunnels
from rescreen.modes.rail.goods.tonnes import add_goods, estimate_goods
from rescreen.modes.rail.track import Track, lay_track


def build_network(inputs: Inputs, rates: Rates) -> Network:
    study = crop_track(lay_track(inputs), inputs.area)
    if not study.count:
        return Network(study.elements.assign(unknown_reason=""))
    people = gather_people(study.elements, inputs, RINGS_M[-1])
    traffic = add_traffic(study, inputs)
    platforms, on_platforms = add_platforms(study, inputs)
    attributes = [
        traffic,
        add_goods(study, inputs)
        if "rail_goods" in inputs.deliveries
        else estimate_goods(traffic.columns["freight_gross_tonnes"], inputs.parameters),
        add_speeds(study, inputs),
        add_switches(study, inputs, inputs.parameters["rail.switch_method"]),
        add_detectors(study, inputs),
        add_tunnels(study, inputs),
        platforms,
    ]
    columns = {name: values for one in attributes for name, values in one.columns.items()}
    columns |= {**people.columns, "trend_factor": rates.values["trend_factor"]}
    columns["unknown_reason"] = _join_reasons(people.columns["unknown_reason"], attributes)
    elements = study.elements.join(pd.DataFrame(columns))
    attributes.append(add_normalisation(elements, study, inputs))
    parts: list[Track | Attribute | People] = [study.track, *attributes, people]
    return Network(
        elements.assign(**attributes[-1].columns),
        nearby={**people.nearby, "platforms": on_platforms},
        links=_join_links(study, attributes),
        tables={**study.track.tables, **{name: table for one in attributes for name, table in one.tables.items()}},
        findings=tuple(finding for part in parts for finding in part.findings),
        assumptions=tuple(sentence for part in parts for sentence in part.assumptions),
    )


def _join_reasons(reasons: pd.Series, attributes: Sequence[Attribute]) -> pd.Series:
    for attribute in attributes:
        for reason, is_unknown in attribute.unknown.items():
            reasons = reasons.mask(is_unknown, reasons + f"; {reason}")
    return reasons.str.removeprefix("; ")


def _join_links(study: Study, attributes: Sequence[Attribute]) -> pd.DataFrame:
    """Join, sort and thin the links as one number each: a national delivery of goods has millions."""
    ids, own = pd.Index(study.elements["element_id"]), study.track.links
    own = own.assign(element=ids.get_indexer(own["element_id"])).query("element >= 0")
    parts = [*own.groupby("role"), *(part for one in attributes for part in one.links.items())]
    parts = [(role, part) for role, part in parts if len(part)]
    roles = pd.Index(sorted({role for role, _ in parts}), dtype="str")
    files = pd.Index(sorted({file for _, part in parts for file in part["file"].unique()}), dtype="str")
    shape = (len(ids), len(roles), len(files), 1 + max((int(part["row"].max()) for _, part in parts), default=0))
    keys = [np.zeros(0, int)]
    for role, part in parts:
        file, names = pd.factorize(part["file"])
        element, row = part[["element", "row"]].to_numpy(int).T
        keys.append(np.ravel_multi_index((element, roles.get_loc(role), files.get_indexer(names)[file], row), shape))
    ordered = np.sort(np.concatenate(keys))
    *codes, row = np.unravel_index(ordered[np.diff(ordered, prepend=-1) > 0], shape)
    element_id, role, file = map(pd.Categorical.from_codes, codes, (ids, roles, files))
    return pd.DataFrame({"element_id": element_id, "role": role, "file": file, "row": row})
