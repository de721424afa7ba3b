"""The report as a reader meets it. Every test also fails on a console error or an outside request."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from rescreen.outputs.palette import RAMP
from rescreen.outputs.report import packing, render_comparison_page, render_report
from rescreen.release.records.folder import Release
from rescreen.sources.delivery import Delivery
from tests.support.drafts import SCRIPT, make_draft

NUMBER = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", "\u202f")


expect.set_options(timeout=30_000)  # a busy machine is no failure


@pytest.fixture(scope="module")
def draft():
    return make_draft()


@pytest.fixture(scope="module")
def browser(find_program, demo_workspace):
    """The demo runs first, so that no flow starts inside Playwright's event loop."""
    options = {"executable_path": find_program("chromium"), "args": ["--disable-background-networking"]}
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**options)


@pytest.fixture
def show(browser, tmp_path):
    context, faults = browser.new_context(offline=True, viewport={"width": 1280, "height": 900}), []
    path = tmp_path / "page.html"

    def show_page(html):
        path.write_text(html, encoding="utf-8")
        page = context.new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        if 'id="panel"' in html:
            expect(page.locator("#panel > div")).to_be_attached()
        return page

    yield show_page
    context.close()
    assert faults == []


def locate(page, element):
    """Zoom to an element, off centre, and return its pixel on the map."""
    script = """([north, east]) => {
        map.setView([north + 150, east - 200], -1, { animate: false });
        return map.latLngToContainerPoint([north, east]);
    }"""
    return page.evaluate(script, [element.north, element.east])


def click(page, element):
    page.locator("#canvas").click(position=locate(page, element))
    expect(page.locator("#element-id")).to_have_text(element.element_id)


def read_pixel(page, element):
    script = """({ x, y }) => {
        const pen = new OffscreenCanvas(1, 1).getContext("2d");
        pen.drawImage(document.querySelector("#canvas canvas"), -x - MARGIN, -y - MARGIN);
        return [...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)];
    }"""
    return "#" + bytes(page.evaluate(script, locate(page, element))).hex()


def read_number(page, label, within="#panel"):
    text = page.locator(f"{within} tr", has_text=label).first.locator("td").last.inner_text()
    return float(text.translate(NUMBER).replace("×10", "e").split()[0])


def test_a_click_shows_the_element_with_its_curves_attributes_and_causes(show, draft, monkeypatch):
    monkeypatch.setattr(packing, "BLOCK", 32)
    page = show(render_report(draft))
    for mode, position in ("tram", 0), ("tram", 131), ("canal", 64):
        element = draft.layers[mode].elements.iloc[position]
        click(page, element)
        assert page.locator("#panel h3").inner_text() == element.place
        assert page.locator("#panel .curve").count() == 2
        assert read_number(page, "Exceedance factor") == pytest.approx(element.exceedance, rel=0.005)
        assert read_number(page, "value_0") == pytest.approx(element.value_0, rel=0.001)
        assert read_number(page, "Residents") == pytest.approx(0.375 * element.expected_deaths, rel=0.006)
        assert page.locator("#attributes tr", has_text="value_0").locator(".tag").inner_text() == element.value_0_mark


def test_the_demo_shows_an_element_of_every_mode(show, demo_workspace):
    release = Release(max(demo_workspace.glob("releases/*/release.json")).parent)
    page = show((release.path / "report.html").read_text(encoding="utf-8"))
    for mode in release.manifest.modes:
        elements = release.read_elements(mode)
        page.fill("#search", worst := elements["element_id"][elements["exceedance"].idxmax()])
        page.press("#search", "Enter")
        expect(page.locator("#element-id")).to_have_text(worst)
        assert read_number(page, "Exceedance factor") == pytest.approx(elements["exceedance"].max(), rel=0.005)
        assert ("people only" in page.locator("#panel").inner_text()) == (mode == "pipeline")
    assert "Pipeline 4.1 km" in page.locator("#people-only").inner_text()
    assert page.locator(".graph .snapshot").count() > len(release.manifest.modes)


def test_damage_to_water_has_a_plot_of_its_own(show, draft):
    layer = draft.layers["tram"]
    curves = layer.curves.assign(curve=layer.curves["curve"].cat.rename_categories({"fire": "groundwater_petrol"}))
    curves.loc[curves["curve"] != "people", "extent"] /= 300
    page = show(render_report(replace(draft, layers=draft.layers | {"tram": replace(layer, curves=curves)})))
    people, water = page.locator("#panel figure").all_text_contents()
    assert ("Deaths" in people, "Severity index" in water, "Groundwater, petrol" in water) == (True,) * 3


def test_curves_unpack_to_within_a_pixel(show, draft, monkeypatch):
    monkeypatch.setattr(packing, "BLOCK", 32)
    curves = draft.layers["tram"].curves.query("element_id == 'tram-2-5' and curve == 'fire' and extent > 0")
    found = dict(show(render_report(draft)).evaluate("readCurves(state.layers[0], 85)"))
    assert found["fire"] == pytest.approx(curves[["extent", "frequency"]].to_numpy(), rel=0.012)


def test_an_unknown_element_gives_its_reason_and_no_result(show, draft):
    page = show(render_report(draft))
    click(page, draft.layers["tram"].elements.iloc[38])
    assert page.locator("#panel .notice").inner_text() == "No population data cover it."
    assert page.locator("#panel .plot").count() == 0


def test_the_map_is_drawn_by_colour_or_by_change(show, draft):
    page, red = show(render_report(draft)), draft.layers["tram"].hot_spots.iloc[1]
    assert read_pixel(page, red) == "#a8122b"
    page.get_by_role("button", name="By change").click()
    expect(page.locator("#legend")).to_contain_text("worse colour")
    assert read_pixel(page, red) == "#7d1459"
    page.get_by_role("checkbox", name="tram").uncheck()
    assert read_pixel(page, red) != "#7d1459"


def test_the_map_pans_and_zooms(show, draft):
    page = show(render_report(draft))
    zoom, east = page.evaluate("[map.getZoom(), map.getCenter().lng]")
    page.locator("#canvas").hover()
    page.mouse.down()
    page.locator("#canvas").hover(position={"x": 100, "y": 300})
    assert page.evaluate("map.getCenter().lng") > east
    page.mouse.up()
    page.evaluate("void (window.zoomed = new Promise((done) => map.once('zoomend', () => done(map.getZoom()))))")
    page.get_by_role("button", name="Zoom in").click()
    assert page.evaluate("zoomed") == zoom + 1


def test_hot_spots_and_the_search_lead_to_the_map(show, draft):
    page, spot = show(render_report(draft)), draft.layers["canal"].hot_spots.iloc[3]
    page.locator("#hot-spots a").last.click()
    expect(page.locator("#element-id")).to_have_text(spot.element_id)
    assert page.evaluate("map.getCenter().lng") == pytest.approx(spot.east, abs=5)
    searches = {"tram-3-7": "tram-3-7", f"{spot.east}, {spot.north}": spot.element_id}
    for text, found in searches.items():
        page.fill("#search", text)
        page.press("#search", "Enter")
        expect(page.locator("#element-id")).to_have_text(found)
    page.fill("#search", "Atlantis")
    page.press("#search", "Enter")
    expect(page.locator("#matches")).to_contain_text("matches “Atlantis”")


@pytest.fixture(scope="module")
def mapped(draft):
    """With a station 30 m from an element of a railway, and kilometres along it."""
    rail = draft.layers["tram"]
    elements = rail.elements.assign(line="710", km=np.arange(len(rail.elements)) / 10)
    stop = elements.iloc[50]
    stations = pd.DataFrame(
        {"name": ["Zürich Oerlikon"], "east": stop.east + 30, "north": stop.north, "boardings_per_day": 9}
    )
    inputs = replace(draft.inputs, deliveries={"stations": Delivery("stations", stations)})
    return replace(draft, layers=draft.layers | {"tram": replace(rail, elements=elements)}, inputs=inputs)


def test_the_search_takes_any_spelling_and_lists_its_matches(show, mapped):
    page, stop = show(render_report(mapped)), mapped.layers["tram"].elements.iloc[50]
    east, north = round(stop.east), round(stop.north)
    texts = ["Zürich Oerlikon", "zurich-oerlikon", "Zuerich", "TRAM-1-10", "710 km 5.0", "Linie 710, km 5,0"]
    texts += [f"{east:,} / {north:,}".replace(",", mark) for mark in " ',"] + [f"{north - 10**6} {east - 2 * 10**6}"]
    first = (
        "text => (({ layer, position }) => layer.texts.element_id[position])(search(text, state.layers, state.view)[0])"
    )
    assert {text: page.evaluate(first, text) for text in texts} == dict.fromkeys(texts, stop.element_id)
    for text, reason in {
        "47.3, 8.5": "not in degrees",
        "2900000 1200000": "km from these",
        "710 km 99": "this kilometre",
    }.items():
        assert reason in page.evaluate("text => search(text, state.layers, state.view)", text)
    page.fill("#search", "zurich")
    expect(page.locator("#matches button")).to_have_text([re.compile("Zürich OerlikonStation"), re.compile("HB")])
    page.press("#search", "ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#element-id")).to_have_text(stop.element_id)
    assert re.search(r"Its risk to people is [\d.]+ times .* deaths decide this", page.locator("#reason").inner_text())
    assert "Acceptability line: red above it" in page.locator("#panel figcaption").inner_text()


def test_a_label_leads_to_its_hot_spot_and_hides_no_line(show, draft):
    page = show(render_report(draft))
    labels = page.evaluate("state.labels.filter((one) => one.rank)")
    points = page.evaluate(
        "state.layers.flatMap(({ x, y }) => [...x].map((east, at) => map.latLngToContainerPoint([y[at], east])))"
    )
    assert len(labels) > 3
    for label in labels[:4]:
        x, y, width, height = (label["box"][key] - 200 * (key in "xy") for key in ("x", "y", "width", "height"))
        assert not any(x < one["x"] < x + width and y < one["y"] < y + height for one in points)
        page.locator("#canvas").click(position={"x": x + width / 2, "y": y + height / 2})
        expect(page.locator("#element-id")).to_have_text(label["element"])


def test_the_address_keeps_element_view_and_language(show, draft):
    page, (first, second) = show(render_report(draft)), (draft.layers["canal"].elements.iloc[at] for at in (5, 30))
    page.get_by_role("button", name="DE", exact=True).click()
    page.select_option("#view", "canal.value_0")
    page.wait_for_function("() => state.view.key === 'canal.value_0'")
    click(page, first)
    click(page, second)
    centre = page.evaluate("spellCentre()")
    page.reload()
    expect(page.locator("#element-id")).to_have_text(second.element_id)
    assert page.evaluate("[state.view.key, spellCentre(), document.documentElement.lang]") == [
        "canal.value_0",
        centre,
        "de",
    ]
    assert page.get_by_role("link", name="Vergleich").get_attribute("href").endswith("comparison.html#lang=de")
    page.go_back()
    expect(page.locator("#element-id")).to_have_text(first.element_id)


def test_each_harm_and_attribute_is_a_layer(show, draft):
    layer = draft.layers["tram"]
    wet = replace(layer, elements=layer.elements.assign(colour_groundwater="orange"))
    page, red = show(render_report(replace(draft, layers=draft.layers | {"tram": wet}))), layer.hot_spots.iloc[1]
    for view, colour in {"colour_groundwater": "#ea7317", "colour_people": "#a8122b"}.items():
        page.select_option("#view", view)
        page.wait_for_function(f"() => state.view.key === '{view}'")
        assert read_pixel(page, red) == colour
    page.select_option("#view", "tram.value_0")
    expect(page.locator("#legend")).to_contain_text("Synthetic value_0 [km/h]")
    assert read_pixel(page, layer.elements.loc[layer.elements["value_0"].idxmax()]) == RAMP[-1]


def test_the_map_works_by_keyboard(show, draft):
    page, elements = show(render_report(draft)), draft.layers["tram"].elements
    page.evaluate("(centre) => void map.setView(centre, 0, { animate: false })", [elements.north[7], elements.east[7]])
    page.focus("#print-sheet")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#element-id")).to_have_text(elements.element_id[7])
    page.get_by_role("button", name="Next element").press("Enter")
    expect(page.locator("#element-id")).to_have_text(elements.element_id[8])


def test_paper_has_the_hot_spots_attributes_and_no_list_of_parameters(show, draft):
    page = show(render_report(draft))
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert page.locator(".spots dt", has_text="Synthetic value_0").first.is_visible()
    assert (page.locator("#sheet").is_visible(), page.locator(".parameters").first.is_visible()) == (True, False)


def test_languages_switch_from_the_configured_one(show):
    page = show(render_report(make_draft(language="de")))
    assert "um 100.0\u202f% gestiegen (Bezug: Ausgabe 1)" in page.locator(".headline").inner_text()
    assert "zur Freigabe zurückgehalten" in page.locator(".held").inner_text()
    expect(page.locator("#panel")).to_contain_text("Summenkurven")
    page.get_by_role("button", name="FR", exact=True).click()
    expect(page.locator("#panel")).to_contain_text("Courbes cumulatives")
    assert page.locator("#hot-spots h2").inner_text() == "Points critiques"
    assert "rouge" in page.locator("#legend").inner_text()


def test_a_name_with_a_script_stays_text(show, draft):
    for html in render_report(draft), render_comparison_page(draft.comparison.summary):
        page = show(html)
        assert SCRIPT in page.locator("main").inner_text()
        assert page.evaluate("[window.hacked, document.images.length]") == [None, 0]


def test_curves_that_were_left_out_are_named(show, draft, monkeypatch):
    monkeypatch.setattr(packing, "MOST_CURVE_POINTS", 18 * 50)
    page, elements = show(render_report(draft)), draft.layers["tram"].elements
    assert "209 mildest elements" in page.locator("#left-out").inner_text()  # 259 are known
    assert page.locator("#panel .curve").count() == 2
    click(page, elements.loc[elements["exceedance"].idxmin()])
    assert "rescreen explain" in page.locator("#panel .notice").inner_text()


def test_the_printed_sheet_is_one_page_at_1_to_25000(show, draft):
    page = show(render_report(draft))
    page.evaluate("""() => {
        const original = paint;
        paint = (canvas, frame, ...rest) => original(canvas, (window.painted = frame), ...rest);
        window.print = () => {};
    }""")
    page.get_by_role("button", name="Print at 1:25 000").click()
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1
    metres, pixels = page.evaluate("[painted.metres * painted.width, parseFloat(byId('sheet').style.width)]")
    assert metres / (pixels / 96 * 0.0254) == pytest.approx(25_000, rel=1e-4)
    assert "tram (people only: 18.5 km). Indicative" in page.locator("#sheet-note").text_content()


def test_a_first_release_fits_a_narrow_screen(show, draft):
    page = show(render_report(replace(draft, comparison=None)))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#views").count() == 0


def test_the_demos_pages_fit_a_phone_and_follow_the_language(show, demo_workspace):
    folder = max(demo_workspace.glob("releases/*/release.json")).parent
    cut_off = (
        """[...document.querySelectorAll("table")].filter((one) => one.getBoundingClientRect().right > 391).length"""
    )
    smallest = """Math.min(...[...document.querySelectorAll(".plotted text, .plot text")].map(
        (one) => parseFloat(getComputedStyle(one).fontSize) * Math.hypot(one.getScreenCTM().a, one.getScreenCTM().b)
    ))"""
    for file in (folder / "report.html", folder / "comparison.html", *folder.glob("assessments/*.html")):
        page = show(file.read_text("utf-8"))
        page.set_viewport_size({"width": 390, "height": 800})
        page.evaluate("document.querySelectorAll('details').forEach((one) => (one.open = true))")
        page.get_by_role("button", name="FR", exact=True).click()
        assert (page.evaluate(cut_off), page.evaluate(smallest) > 10) == (0, True), file.name
        if "report" in file.name:
            page.locator("#hot-spots a").first.click()
            expect(page.locator("#reason")).to_be_in_viewport()
        english = re.findall(r".{0,30}\b(?:the|of|is|and|with|per)\b.{0,30}", page.locator("main").inner_text())
        assert [line for line in english if "estate" not in line] == [], file.name
