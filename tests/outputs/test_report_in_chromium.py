"""The report as a reader meets it. Every test also fails on a console error or an outside request."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright

from rescreen.outputs.report import packing, render_comparison_page, render_report
from rescreen.release.records.folder import Release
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
        assert page.locator("#panel .tag").first.inner_text() == "people only"
    assert "Road 9.4 km" in page.locator("#people-only").inner_text()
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
    assert read_pixel(page, red) == "#7d1459"
    assert "worse colour" in page.locator("#legend").inner_text()
    page.get_by_label("tram").uncheck()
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
    searches = {"tram-3-7": "tram-3-7", "genève": "tram-4-0", f"{spot.east}, {spot.north}": spot.element_id}
    for text, found in searches.items():
        page.fill("#search", text)
        page.press("#search", "Enter")
        expect(page.locator("#element-id")).to_have_text(found)
    page.fill("#search", "Atlantis")
    page.press("#search", "Enter")
    expect(page.locator("#panel")).to_contain_text("match “Atlantis”")


def test_languages_switch_from_the_configured_one(show):
    page = show(render_report(make_draft(language="de")))
    assert "um 100.0\u202f% gestiegen (Bezug: Ausgabe 1)" in page.locator(".headline").inner_text()
    assert "0.20 km sind neu rot" in page.locator(".held").inner_text()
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
