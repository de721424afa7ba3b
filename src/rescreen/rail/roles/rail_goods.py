"""Net tonnes of dangerous goods a year, by line and UN number, from one supplier or several."""

from dataclasses import replace

from rescreen.rail.method.weighting import LEAD_SUBSTANCES
from rescreen.rail.roles.substances import PACKING_GROUP, UN_HEADERS, spell_un_numbers
from rescreen.sources.cells.fields import YEAR_HEADERS, Field
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.tidy import Tidy

MOST_TONNES = 2e7  # of one substance on one line; more is likely to be in kilograms
GERMAN = ("Benzin", "Propan", "Chlor", "Mineralöl", "Epichlorhydrin", "Perchlorethylen")


def _make_tonnes(name: str, *headers: str) -> Field:
    return Field(name, "number", headers, required=False, minimum=0, unit="t", is_amount=True)


FIELDS = (
    Field(
        "supplier",
        headers=("Lieferant", "Datenlieferant", "Betreiber", "operator"),
        required=False,
        later_headers=("fournisseur", "fornitore"),
    ),
    Field(
        "from_point", "code", ("from", "BP von", "von BP", "BP_Von_Abschnitt", "Betriebspunkt von", "von", "de", "da")
    ),
    Field("to_point", "code", ("to", "BP bis", "bis BP", "BP_Bis_Abschnitt", "Betriebspunkt bis", "bis", "nach", "à")),
    Field(
        "line",
        "code",
        ("Linie", "Liniennummer", "Linien-Nr", "line number", "Strecke"),
        required=False,
        later_headers=("ligne", "linea"),
    ),
    Field("un_number", "code", UN_HEADERS, required=False),
    PACKING_GROUP,
    Field(
        "tonnes",
        "number",
        ("net tonnes", "Nettotonnen", "Tonnen", "Tonnage", "Menge", "tonnes nettes", "tonnellate", "tonnellate nette"),
        unit="t",
        is_amount=True,
        usual=(None, MOST_TONNES),
    ),
    Field("wagons", "number", ("Wagen", "Anzahl Wagen"), required=False, minimum=0, is_amount=True),
    *(
        _make_tonnes(f"{name}_tonnes", name, german, f"Leitstoff {german}", f"LS {german}", f"Tonnen {german}")
        for name, german in zip(LEAD_SUBSTANCES, GERMAN, strict=True)
    ),
    _make_tonnes("un1017_tonnes"),
    _make_tonnes("replaces_tonnes"),
    Field("year", "year", ("Jahr",), required=False, later_headers=YEAR_HEADERS[1:]),
)


def _read(file: SourceFile) -> Tidy:
    """A file that names no supplier is one of its own."""
    tidy = spell_un_numbers(file.read(FIELDS))
    supplier = tidy.table["supplier"].replace("", file.name.rsplit(".", 1)[0])
    return replace(tidy, table=tidy.table.assign(supplier=supplier))


def _drop_only_name(tidy: Tidy) -> Tidy:
    """One supplier needs no name, so that renaming its file changes no content."""
    if "supplier" in tidy.headers or tidy.table["supplier"].nunique() > 1:
        return tidy
    return replace(tidy, table=tidy.table.assign(supplier=""))


ROLE = Role(
    "rail_goods",
    FIELDS,
    key=("supplier", "from_point", "to_point", "line", "un_number", "packing_group"),
    totals=("tonnes",),
    replacing="replaces_tonnes",
    several_files=True,
    latest_year=True,
    read=_read,
    combine=_drop_only_name,
)
