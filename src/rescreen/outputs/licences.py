"""A source's licence under its Open Definition id, as a data package names it."""

import re

# The first pattern that a licence's text or address matches gives its id. opendata.swiss has four terms of its own.
PATTERNS = {
    r"\bby\W(\w\w\W)?nd\b|no\W?deriv": "other-closed",
    r"\bby\Wnc\W+4\.0": "CC-BY-NC-4.0",
    r"\bby\Wnc\b|terms_(by_)?ask|commercialwithpermission|kommerzielle nutzung nur": "other-nc",
    r"\bcc\W?0\b|publicdomain/zero": "CC0-1.0",
    r"\bby\Wsa\W+4\.0|attribution\W+share\W?alike 4\.0": "CC-BY-SA-4.0",
    r"(\bcc\W|licenses/)by\W+4\.0|commons attribution 4\.0": "CC-BY-4.0",
    r"\bodbl\b|open database licen": "ODbL-1.0",
    r"\bodc\Wby\b": "ODC-By-1.0",
    r"\bpddl\b": "PDDL-1.0",
    r"terms_by\b|-commercialallowed-referencerequired|freie nutzung\W+quellenangabe ist pflicht": "other-at",
    r"terms_open\b|-commercialallowed-referencenotrequired|^freie nutzung\W*$": "other-open",
}


def describe_licence(text: str) -> dict[str, str]:
    """Name a licence, and keep its own words. One that is not recognised claims no rights."""
    name = next((name for pattern, name in PATTERNS.items() if re.search(pattern, text.lower())), "notspecified")
    return {"name": name, "title": text} | ({"path": text} if re.fullmatch(r"https?://\S+", text) else {})
