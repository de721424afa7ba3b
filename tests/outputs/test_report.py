import html
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rescreen.config.roles import list_roles
from rescreen.messages import LANGUAGES, translate
from rescreen.messages.terms import TERMS
from rescreen.modes import MODE_NAMES, get_mode
from rescreen.outputs import numbers
from rescreen.outputs.labels import name_column
from rescreen.outputs.palette import CHANGE_STYLES, STYLES
from rescreen.outputs.report import atlas, opening, packing, render_comparison_page, render_report
from rescreen.outputs.report.graph import lay_out_lineage
from rescreen.outputs.site.page import render_assessment
from rescreen.release.records.folder import Release
from rescreen.risk.trend.accidents import fit_trend
from rescreen.screening.mode import Inputs
from rescreen.site.assessments import renew_assessment
from rescreen.site.result import AssessmentResult
from rescreen.sources.delivery import Delivery
from tests.support.drafts import make_draft, make_events

SYMBOLS = {"m", "mm", "km", "km²", "m³", "km/h", "l/min", "min", "bar", "N/mm²", "°"}


@pytest.fixture(scope="module")
def draft():
    return make_draft({"tram": 80})


def read_text(page):
    body = re.sub(r"<(script|style).*?</\1>", "", page, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", body)).split())


def list_untranslated(sentences):
    return sorted(
        {one for one in sentences if len({translate(one, language) for language in LANGUAGES}) == 1} - SYMBOLS
    )


def test_the_report_opens_with_the_answer(draft):
    text = read_text(render_report(draft).partition('<section id="map">')[0])
    assert "Expected deaths are 100.0 % higher than in release 1. Largest cause: Residents." in text
    assert "Held for approval when it was made. 0.20 km of tram turned red." in text
    assert "Indicative: a synthetic method." in text
    assert re.search(r"Residents \+75.0 %.*Parameters \+25.0 %.*Where to look", text)


def test_the_opening_says_where_water_was_not_assessed(draft):
    def read_opening(**columns):
        layer = replace(draft.layers["tram"], elements=draft.layers["tram"].elements.assign(**columns))
        return read_text(render_report(replace(draft, layers={"tram": layer})).partition('<section id="map">')[0])

    warning = "Harm to water was not assessed here, so the colours speak for people only"
    assert f"{warning}: tram 7.4 km." in read_opening()  # 6 of its 80 elements have no colour at all
    assert f"{warning}: tram 1.0 km." in read_opening(exceedance_groundwater=[np.nan] * 10 + [0] * 70)
    assert "people only" not in read_opening(exceedance_groundwater=0.0)


def test_the_report_gives_findings_corrections_assumptions_trend_and_verdicts(draft, parameters):
    series = pd.DataFrame({"year": range(2000, 2008), "accidents": [9, 8, 8, 6, 7, 5, 4, 4], "exposure": 1e6})
    layer = replace(draft.layers["tram"], tables={"trend": fit_trend(series, parameters).table})
    verdicts = {"verdicts": {"baseline.dnv": "alarp"}, "verdicts_before": {"baseline.dnv": "low"}, "cases": {}}
    site = AssessmentResult.model_construct(name="site.toml", page="a b.html", **verdicts)
    manifest = draft.manifest.model_copy(update={"assessments": {"site.toml": site}})
    page = render_report(replace(draft, manifest=manifest, layers={"tram": layer}))
    for expected in (
        "is odd. Rename it.",
        "persons: 0 → 4",
        "All data are synthetic.",
        "criteria.line_frequency",
        "Least squares",
        "A verdict of the site assessment “site.toml” changed.",
        "low → ALARP",
    ):
        assert expected in read_text(page)
    assert 'href="./a%20b.html"' in page


def test_the_comparison_page_says_what_is_indicative_and_estimated(draft):
    text = read_text(render_comparison_page(draft.comparison.summary))
    assert "a synthetic method. Estimated or default, on all or part of the network: value_0" in text


def test_the_comparison_page_opens_with_its_verdict_and_links_to_the_report(draft):
    summary = draft.comparison.summary.model_copy(deep=True)
    turns = [("red", "orange"), ("green", "yellow"), ("red", "unknown"), (None, "red")]
    changes = summary.modes["tram"].changed_colour
    changes[:] = [changes[0].model_copy(update={"colour_before": a, "colour_after": b}) for a, b in turns]
    page = render_comparison_page(summary, report="./report.html")
    verdict = "The colour is worse on 0.2 km. 0.1 km no longer have a colour. The colour is better on 0.1 km."
    assert read_text(page.partition("<main>")[2]).startswith(verdict)
    assert f'href="./report.html#map&amp;element={changes[0].element_id}' in page
    assert 'href="./comparison.html"' in render_report(draft)
    assert "report.html" not in render_comparison_page(summary)


def test_sources_have_their_years_and_a_sites_assumptions_are_listed(draft, parameters):
    accidents = Delivery("residents", pd.DataFrame({"file": "a.csv", "year": [2011, 2020, 2015]}))
    manifest = draft.manifest.model_copy(deep=True)
    manifest.recipe.parameters |= parameters.select("rail").records
    manifest.modes["tram"].parameter_groups.append("rail")
    inputs = Inputs({}, parameters)
    site = renew_assessment({"baseline": {"wagons": {"3": 100}}}, "site.toml", {}, inputs)
    manifest.assessments = {"site.toml": site.model_copy(update={"page": "assessments/site.html"})}
    text = read_text(
        render_report(replace(draft, manifest=manifest, inputs=Inputs({"residents": accidents}, parameters)))
    )
    assert "Residents 2011–2020" in text
    assert "Derailments, collisions and train-km, 1976 to 2018 1976–2018" in text
    assert site.cases["baseline"].assumed[0].name in text
    page = render_assessment(manifest.assessments["site.toml"])
    assert read_text(page.partition("<main>")[2]).startswith("Baseline: societal risk is unknown, and individual risk")
    assert 'href="./../report.html#assessments"' in page


def test_no_label_is_a_list_of_values():
    for mode in map(get_mode, MODE_NAMES):
        labels = {name: name_column(name, column) for name, column in mode.columns.items() if column.mark}
        assert [label for label in labels.values() if label[0].islower() or "_" in label] == []
        assert len(set(labels.values())) == len(labels)


def test_colours_differ_without_hue():
    for styles in (STYLES, CHANGE_STYLES):
        for one, other in combinations(styles.values(), 2):
            assert one.is_dashed != other.is_dashed or abs(one.width - other.width) >= 1


def test_a_fall_that_comes_from_lost_data_says_so(draft):
    summary = draft.comparison.summary.model_copy(deep=True, update={"total_change": -1, "deaths_before": 4})
    summary.modes["tram"].km_after["unknown"] += 2
    summary.causes = {"unknown": -1}
    text = read_text(render_comparison_page(summary))
    assert "25.0 % lower than in release 1. Largest cause: Elements unknown before or after." in text
    assert "2.0 km more are unknown, and their risk is not counted." in text


def test_a_comparison_of_nothing_with_nothing(draft):
    nothing = {"total_change": 0, "deaths_before": 0, "causes": {}, "modes": {}, "inputs": []}
    text = read_text(render_comparison_page(draft.comparison.summary.model_copy(update=nothing)))
    assert "No element changed colour. Expected deaths are the same as in release 1." in text


def test_places_that_got_worse_come_first(draft):
    summary = draft.comparison.summary.model_copy(deep=True)
    turns = [("red", "orange"), ("green", "yellow"), ("red", "unknown"), (None, "red")]
    changes = summary.modes["tram"].changed_colour
    changes[:] = [changes[0].model_copy(update={"colour_before": a, "colour_after": b}) for a, b in turns]
    found = [place.worst.colour_after for place in opening.list_changed_places(summary)]
    assert found == ["red", "unknown", "yellow", "orange"]


def test_lineage_runs_from_snapshots_through_steps_to_results():
    graph = lay_out_lineage(list(make_events(["tram", "canal"])))
    assert [node.kind for node in graph.nodes] == ["snapshot", "step", "step", "step", "result", "result"]
    assert graph.edges == [(0, 1), (1, 2), (1, 3), (2, 4), (3, 5)]
    assert all(graph.nodes[a].x + graph.nodes[a].width < graph.nodes[b].x for a, b in graph.edges)


def test_lineage_that_repeats_a_step_or_rewrites_a_dataset_has_no_loop():
    table = [{"name": "table"}]
    event = {"eventType": "COMPLETE", "job": {"name": "correct"}, "inputs": table, "outputs": table}
    assert lay_out_lineage([event, event | {"eventType": "START"}, event]).edges == [(0, 1), (1, 2), (2, 3)]


@given(st.floats(1e-100, 1e100) | st.integers(0, 7_999_999), st.sampled_from([1, -1]))
def test_packed_numbers_keep_four_digits_and_whole_numbers(size, sign):
    code = int(packing.encode_numbers(np.array([float(sign * size)]))[0])
    found = float(f"{code >> 8}e{(code & 255) - 128}")
    assert found == pytest.approx(sign * size, rel=0 if isinstance(size, int) else 5.1e-4, abs=0)


def test_small_lengths_and_shares_are_not_rounded_away():
    assert [numbers.format_tenths(km) for km in (0, 0.01, 12.34)] == ["0", "0.01", "12.3"]
    assert numbers.format_share(-0.00004, "+") == "−0.004\u202f%"


def test_every_mode_role_flag_and_basis_is_translated(parameters):
    modes = list(map(get_mode, MODE_NAMES))
    assert {*MODE_NAMES, *list_roles()} - set(TERMS) == set()
    assert list_untranslated(text for mode in modes for text in mode.flags.values()) == []
    assert list_untranslated(mode.method.describe_basis(parameters).sentence for mode in modes) == []


def test_all_that_the_demo_words_is_translated(demo_workspace):
    manifests = [Release(file.parent).manifest for file in demo_workspace.glob("releases/*/release.json")]
    sentences = [text for one in manifests for mode in one.modes.values() for text in atlas.list_sentences(mode)]
    columns = [
        (name, column) for one in manifests for mode in one.modes.values() for name, column in mode.columns.items()
    ]
    sentences += [
        text for name, column in columns for text in (column.about, column.unit) if text and "_mark" not in name
    ]
    assert sentences
    assert list_untranslated([*sentences, *(text for one in manifests for text in one.held_for)]) == []
