"""The register's attributes, by our names for them. Writing and reading share these."""

from rescreen.risk.harms import Harm

NOT_ASSESSED = "1991-02-27"  # the ordinance's own date stands for "no decision yet"
CODES = ("unknown", "green", "yellow", "orange", "red")  # by AmpelCode
ENDINGS = {Harm.PEOPLE: "Pers", Harm.SURFACE_WATER: "OFG", Harm.GROUNDWATER: "GW"}
MODES = {"rail": ("Bahn", "Eisenbahn"), "road": ("Strasse", "route"), "pipeline": ("Rohrleitung", "gazoduc")}
EAST, NORTH = "Ort_E-Coord", "Ort_N-Coord"  # in the road workbook

SHARES = {
    "heavy_share": "ASV",
    "dangerous_share": "AGS",
    "petrol_share": "ASKLSBenzin",
    "propane_share": "ASKLSPropan",
    "chlorine_share": "ASKLSChlor",
    "epichlorohydrin_share": "ASKLSEpi",
}
TONNES = {
    "petrol_tonnes": "LSBenzin",
    "propane_tonnes": "LSPropan",
    "chlorine_tonnes": "LSChlor",
    "mineral_oil_tonnes": "LSMineraloel",
    "epichlorohydrin_tonnes": "LSEpi",
    "perchloroethylene_tonnes": "LSPer",
    "dangerous_tonnes": "GefahrgutTotal",
}
# The traffic on which an official result for water rests.
WATER_TRAFFIC = {
    "road": ("aadt", "heavy_share", "dangerous_share", "petrol_share", "epichlorohydrin_share"),
    "rail": ("mineral_oil_tonnes", "epichlorohydrin_tonnes", "perchloroethylene_tonnes", "dangerous_tonnes"),
}
DECISIONS = {
    "owner": "Inhaber",
    "date": "Datum",
    "subject_since": "DatumStFVUnt",
    "exempt": "KBfrei",
    **{f"judged_{harm}": f"Beurteilt{end}" for harm, end in ENDINGS.items()},
    **{f"study_{harm}": f"REPflicht{end}" for harm, end in ENDINGS.items()},
    **{f"study_date_{harm}": f"DatumRE{end}" for harm, end in ENDINGS.items()},
    **{f"study_judged_{harm}": f"REBeurteilt{end}" for harm, end in ENDINGS.items()},
    "consultation_m": "KonsBereich",
}
