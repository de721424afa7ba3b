"""The gates that hold a release for a person."""

from typing import Annotated, Literal

from pydantic import PlainValidator

from rescreen.config.section import Section
from rescreen.messages import msg


def _check_share(share: object) -> object:
    """Accept a share or `false`. Pydantic would take 0, the strictest gate, for `false`."""
    if share is not False and not (isinstance(share, int | float) and share is not True and share >= 0):
        raise ValueError(msg("write a share of 0 or more, such as 0.25, or false to switch the gate off."))
    return share


Share = Annotated[Literal[False] | float, PlainValidator(_check_share)]


class Approval(Section):
    """Each gate's limit. `false` switches a gate off."""

    source_change: Share = 0.25
    deaths_change: Share = 0.5
    unknown_grew: bool = True
    turned_red: bool = True
    hot_spot_left: bool = True
    factor_fell: Share = 0.33
    risk_fell: Share = 0.3
    km_vanished: bool = True
    year_went_back: bool = True
    doubtful_data: bool = True
