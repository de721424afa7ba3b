"""The columns in which a mode publishes its harms apart."""

from rescreen.messages import msg
from rescreen.risk.harms import Harm
from rescreen.screening.mode import Column

HARM_COLUMNS = {
    "deciding_harm": Column("The harm that sets the colour, or that leaves it unknown"),
    "colour_at_most": Column("Colour in the worst case that the missing inputs allow"),
    "exceedance_at_most": Column("Exceedance factor in that worst case; empty if nothing limits it"),
    "to_survey": Column("Missing inputs that could change a colour, the most telling first"),
    **{
        one.colour_column: Column(msg("Colour for {harm}, if the best and the worst case agree", harm=one.label))
        for one in Harm
    },
    "colour_water": Column("Colour for surface water and groundwater together"),
    **{
        one.exceedance_column + end: Column(about)
        for one in Harm
        for end, about in {
            "": msg("Exceedance factor for {harm}", harm=one.label),
            "_at_least": msg("Exceedance factor for {harm} in the best case", harm=one.label),
            "_at_most": msg("Exceedance factor for {harm} in the worst case", harm=one.label),
        }.items()
    },
}
