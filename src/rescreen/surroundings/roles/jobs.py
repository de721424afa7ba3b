"""Where people work, in full-time equivalents: a grid, or buildings."""

from rescreen.surroundings.roles.shared.people import make_people_role

HEADERS = (
    "jobs", "FTE", "Vollzeitäquivalente", "VZÄ", "Arbeitsplätze", "Beschäftigte", "emplois", "EPT",
    "B08VZAT", r"^b\d\d08vzat",
)  # fmt: skip

ROLE = make_people_role("jobs", HEADERS, "full-time jobs")
