"""The uncertainty in words: a sentence to quote, the delivery to get next, and what both rest on."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from rescreen.messages import Message, join, msg
from rescreen.modes import get_mode
from rescreen.network.elements import measure_km
from rescreen.questions.uncertainty.result import Delivery
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import WATER_HARMS
from rescreen.risk.uncertainty.draws import INPUTS, Draws


def state(elements: pd.DataFrame, chance: float) -> Message:
    km, green = (
        measure_km(elements, elements["colour"] != "unknown"),
        measure_km(elements, elements["colour"] == "green"),
    )
    if not km:
        return msg("No element here has a colour, so none can be sure.")
    values = {"chance": 100 * chance, "sure": measure_km(elements, elements["is_sure"]), "km": km}
    if not green:
        return msg(
            "The colour is at least {chance:.0f} % sure on {sure:,.1f} of {km:,.1f} km screened, "
            "and the chance that it is worse than shown is up to {worse:.0f} %.",
            **values | {"worse": 100 * elements["p_worse"].max()},
        )
    return msg(
        "The colour is at least {chance:.0f} % sure on {sure:,.1f} of {km:,.1f} km screened, and {doubt:,.1f} of the "
        "{green:,.1f} km shown green have more than a {rest:.0f} % chance of being worse.",
        **values | {"doubt": measure_km(elements, elements["in_doubt"]), "green": green, "rest": 100 - 100 * chance},
    )


def advise(elements: pd.DataFrame, deliveries: list[Delivery]) -> Iterator[Message]:
    if deliveries and (best := deliveries[0]).km:
        values = {"what": best.label, "role": best.role, "km": best.km}
        yield msg("Get measured data next on {what} ({role}): they would make {km:,.1f} km sure.", **values)
    elif ((elements["colour"] != "unknown") & ~elements["is_sure"]).any():
        yield msg("No single delivery would make a colour sure: too much rests on release rates and lethalities.")


def list_caveats(tables: Mapping[str, pd.DataFrame], draws: Draws) -> Iterator[Message]:
    yield msg(
        "The chances come from {samples:,} samples (seed {seed}). The acceptability line is taken as given.",
        samples=draws.samples,
        seed=draws.seed,
    )
    records = {name: one for name, one in draws.parameters.select("uncertainty").records.items() if one.low == 1}
    factors = [
        f"{name.removeprefix('uncertainty.')} {'/'.join(f'{value:g}' for value in np.ravel(one.value))}"
        + "*" * (one.mark == "supplied")
        for name, one in records.items()
    ]
    yield msg(
        "The error factors (95th percentile over median; measured/estimated) are assumed, "
        "but for those that you supplied (*): {factors}.",
        factors=", ".join(factors),
    )
    if draws.only:
        names = join((INPUTS.get(name) or msg(name) for name in draws.only), ", ")
        yield msg("Only {inputs} were drawn, so the true uncertainty is larger.", inputs=names)
    if any(Bounds.read(rows, harm).is_assessed.any() for rows in tables.values() for harm in WATER_HARMS):
        yield msg("Only harm to people is drawn. Water keeps its bounds: what they rule out as green is never green.")
    bases = (get_mode(name).method.describe_basis(draws.parameters) for name in tables)
    yield from (msg(basis.sentence) for basis in bases if basis.is_indicative)
