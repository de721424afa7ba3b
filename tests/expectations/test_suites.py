from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import great_expectations.expectations as gxe
import pandas as pd
import pytest

from rescreen import expectations
from rescreen.config.roles import list_roles
from rescreen.expectations import validate_delivery
from rescreen.expectations.checks import Check, expect_between
from rescreen.expectations.custom import TableExpectation
from rescreen.expectations.run import run_checks
from rescreen.findings import Finding
from rescreen.messages import translate
from rescreen.modes import MODE_NAMES
from tests.support.deliveries import TABLES, TRAFFIC
from tests.support.rail import make_goods
from tests.support.saving import read_file, save_table, sign_correction

pytestmark = pytest.mark.long


@pytest.fixture
def validate(tmp_path):
    def run(role, frame, previous=None, **options):
        return validate_delivery(read_file(role, save_table(frame, tmp_path), **options), previous)

    return run


def test_every_module_of_further_checks_belongs_to_a_role_or_a_network():
    suites = {file.stem for file in Path(expectations.__file__).parent.glob("[a-z]*.py")}
    suites -= {"checks", "custom", "declared", "maps", "run", "stretches"}
    assert suites <= {*list_roles(), *(f"{mode}_network" for mode in MODE_NAMES)}


@pytest.mark.parametrize("role", TABLES)
def test_a_clean_delivery_passes_in_silence(validate, role, capfd):
    assert validate(role, TABLES[role]) == []
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("role", "change", "found"),
    [
        ("rail_traffic", {"Züge": [1, -5, 3]}, [("range", "blocking", "Züge", (3,))]),
        ("rail_traffic", {"Züge": [1, 2, 5e6]}, [("unusual", "warning", "Züge", (4,))]),
        ("rail_traffic", {"Bruttotonnen": [None, 1e6, None]}, [("empty", "warning", "Bruttotonnen", (2,))]),
        ("rail_traffic", {"Bruttotonnen": [3003, 1000, 23723]}, [("little_freight", "warning", "Bruttotonnen", ())]),
        ("rail_traffic", {"Bruttotonnen": [0, 0, 9]}, [("no_freight", "blocking", "Bruttotonnen", ())]),
        (
            "rail_traffic",
            {"Züge": None},
            [("empty_column", "blocking", "Züge", ()), ("empty", "warning", "Züge", (2, 3, 4))],
        ),
        ("rail_traffic", {"von": "A", "bis": "B"}, [("duplicate", "blocking", "", (2, 3))]),
        (
            "rail_traffic",
            {"WKT": "LINESTRING (2600000 1200000, 5 1200000)"},
            [("coordinates", "blocking", "WKT", (2, 3, 4))],
        ),
        ("residents", {"Nord": [1200000, 7200000]}, [("coordinates", "blocking", "Nord", (3,))]),
        ("residents", {"Bevölkerung": 0}, [("nobody", "blocking", "Bevölkerung", ())]),
        ("jobs", {"Ost": 2600050, "Nord": 1200050, "cell_size_m": 100}, [("duplicate", "blocking", "", (2, 3))]),
        ("jobs", {"Ost": 2600050, "Nord": 1200050}, []),
        ("stations", {"DTV": [None, 5]}, [("empty", "warning", "DTV", (2,))]),
        ("rail_accidents", {"Jahr": 2018}, [("duplicate", "blocking", "", (2, 3))]),
        ("rail_accidents", {"Mio. Zug-km": [92.3e6, 1]}, [("range", "blocking", "Mio. Zug-km", (2,))]),
        ("rail_releases", {"Datum": "2000-01-01", "Ort": "Au"}, [("duplicate", "warning", "", (2, 3))]),
    ],
)
def test_findings_name_the_files_own_rows_and_headers(validate, role, change, found):
    findings = validate(role, TABLES[role].assign(**change))
    assert [(one.check, one.severity, one.column, one.rows) for one in findings] == found
    assert all((one.role, one.file) == (role, "clean.csv") for one in findings)


def test_a_delivery_whose_freight_rows_are_gone_is_blocked(validate):
    assert [(one.check, one.severity) for one in validate("rail_traffic", TRAFFIC[2:])] == [("no_freight", "blocking")]


def test_a_needed_column_that_a_reader_loses_blocks(tmp_path):
    delivery = read_file("rail_accidents", save_table(TABLES["rail_accidents"], tmp_path))
    findings = validate_delivery(replace(delivery, table=delivery.table.drop(columns="collisions")))
    assert [(one.check, one.severity) for one in findings] == [("missing_column", "blocking")]


def test_change_since_the_release_in_force(validate):
    assert validate("residents", TABLES["residents"], {"rows": 2, "persons": 12_000}) == []
    rows, persons = validate("residents", TABLES["residents"], {"rows": 4, "persons": 6_176})
    assert "rows went from 4 to 2 (-50%)" in rows.message
    assert (persons.severity, "from 6,176 to 12,352 (+100%)" in persons.message) == ("warning", True)


def test_the_offered_correction_mends_negative_trains(validate):
    frame = TRAFFIC.assign(Züge=[1, -5, 3])
    (finding,) = validate("rail_traffic", frame)
    corrections = sign_correction(finding.correction.replace('"THE RIGHT VALUE"', "5"))
    assert validate("rail_traffic", frame, corrections=corrections) == []


class ExpectSumToStayUnder(TableExpectation):
    limit: float

    def find_faults(self, table):
        if table["a"].sum() > self.limit:
            yield Finding("sum", "warning", f"Above {self.limit:g}.", rows=(1, 2))


def test_a_custom_expectation_tells_its_own_findings():
    checks = [Check("sum", ExpectSumToStayUnder(limit=limit)) for limit in (1, 5)]
    assert run_checks(checks, pd.DataFrame({"a": [1, 2]})) == [Finding("sum", "warning", "Above 1.", rows=(1, 2))]


def test_findings_keep_their_messages_through_the_library(validate):
    goods = make_goods(JA=-500)
    assert translate(validate("rail_goods", goods)[0].message, "de") == "Die Tonnen sind negativ: -500 t."


def test_a_check_that_cannot_run_never_passes_for_a_warning():
    check = Check("x", gxe.ExpectColumnValuesToNotBeNull(column="gone"), severity="warning")
    with pytest.raises(RuntimeError, match="could not run"):
        run_checks([check], pd.DataFrame({"a": [1]}))


def test_threads_do_not_mix_their_tables():
    def count_rows(bad):
        table = pd.DataFrame({"a": [-1] * bad + [1], "file": "a", "row": range(bad + 1)})
        return len(run_checks([expect_between("a", (0, None))], table)[0].rows)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count_rows, [1, 2, 3, 500])) == [1, 2, 3, 500]
