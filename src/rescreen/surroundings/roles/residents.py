"""Where people live: a grid, or buildings."""

from rescreen.surroundings.roles.shared.people import make_people_role

HEADERS = (
    "residents", "population", "inhabitants", "Einwohner", "Bevölkerung", "Personen", "habitants",
    "personnes", "BBTOT", r"^b\d\dbtot", "PERS_N", r"^(totp|pop)\d{4}", "TOT_P", "OBS_VALUE",
)  # fmt: skip

ROLE = make_people_role("residents", HEADERS, "people")
