"""The explorer in a browser."""

import re
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

from browsers import needs_chromium, offline_page
from jobs import PUBLISHED
from reciprocity.figures.explorer import explorer_page
from reciprocity.figures.palette import GREY
from reciprocity.storage.parquet import read_frame

MODEL = "Bokeh.documents[0].get_model_by_name"
# A column of the cases that a panel draws, from the lowest point to the topmost.
DRAWN = f"""([name, column]) => [...{MODEL}(name).renderers[1].view.indices.ones()]
    .map(index => {MODEL}('cases').data[column][index])"""
# The colours that the left panel gives its points, in the same order, as 0xRRGGBBAA.
COLOURS = f"""() => {{
    const points = Bokeh.index.find_one({MODEL}('sim').renderers[1]).glyph
    return [...Array(points.data_size).keys()].map(index => points.fill_color.get(index))
}}"""
# Where on the screen a panel has a point.
PLACE = f"""([name, r, a]) => {{
    const view = Bokeh.index.find_one({MODEL}(name)), box = view.el.getBoundingClientRect()
    return [box.x + view.frame.x_scale.compute(r), box.y + view.frame.y_scale.compute(a)]
}}"""

pytestmark = needs_chromium


@contextmanager
def opened(path, width=1280):
    with offline_page(width) as page:
        page.goto(path.as_uri())
        page.wait_for_selector(".slick-row")
        yield page


def choose(page, **choices):
    for menu, choice in choices.items():
        page.select_option(f"select[name={menu}_filter]", choice)


def test_the_explorer_works_with_no_network(finished):
    every, queries = finished.cases(), {}
    with opened(finished / "results/explorer.html") as page:
        for menu, choice, query in (
            ("action_rule", "Coco", "action_rule == 'Coco'"),
            ("observation", "1", "observation == '1'"),
            ("strategy", "-1,1,0,0/1,0", "name.isna()"),
            ("strategy", "staying, L7: 1,-1,0,0/1,0", "name == 'staying'"),
        ):
            choose(page, **{menu: choice})
            queries[menu] = query
            cases = every.query(" and ".join(queries.values()))
            expect(page.get_by_text(re.compile(f"^{len(cases)} cases? shown"))).to_be_visible()
            for panel in ("sim", "ar"):
                drawn = page.evaluate(DRAWN, [panel, "r_sim"])
                assert sorted(drawn) == pytest.approx(sorted(cases.r_sim))

        (case,) = cases.itertuples()
        page.mouse.move(*page.evaluate(PLACE, ["sim", case.r_sim, case.a_sim]))
        expect(page.locator(".bk-tooltip-content").last).to_contain_text(f"{case.r_sim:.4f}")
        assert page.locator("select[name=mu_filter]").count() == 0, "the study does not vary μ"


@pytest.fixture(scope="module")
def published():
    """Some of the published cases, among them excluded ones and the worst."""
    cases = read_frame(PUBLISHED / "comparison.parquet")
    return cases.query("name == 'staying' or (observation == 'single' and epsilon == 0.01)")


@pytest.fixture(scope="module")
def published_page(published, tmp_path_factory):
    path = tmp_path_factory.mktemp("explorer") / "explorer.html"
    path.write_text(explorer_page(published, {"1,-1,0,0/1,0": "staying, L7"}), encoding="utf-8")
    return path


@pytest.mark.parametrize("width", [390, 768, 1280])
def test_a_case_can_be_found_and_clicked_in_a_window_of_any_width(published_page, published, width):
    staying = published.query("name == 'staying' and epsilon == 0.1 and mu == 0.01")
    first, second = (staying[staying.observation == rate].iloc[0] for rate in ("1", "0.5"))
    with opened(published_page, width) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == width
        left, right = (panel.bounding_box() for panel in page.locator(".bk-Figure").all())
        assert 0.9 * width < right["x"] + right["width"] <= width
        assert (left["y"] == right["y"]) == (width == 1280)

        choose(
            page, strategy="staying, L7: 1,-1,0,0/1,0", epsilon="0.1", mu="0.01", observation="1"
        )
        expect(page.locator(".slick-row")).to_have_count(1)
        expect(page.locator(".slick-row")).to_contain_text("staying")
        page.locator(".slick-viewport").first.evaluate("table => table.scrollTo(600, 0)")
        expect(page.locator(".slick-row")).to_contain_text(f"{first.distance:.4f}")

        page.mouse.click(*page.evaluate(PLACE, ["sim", first.r_sim, first.a_sim]))
        expect(page.get_by_text("1 case shown, 1 selected")).to_be_visible()
        choose(page, observation="all")
        expect(page.get_by_text("5 cases shown, 1 selected")).to_be_visible()
        expect(page.locator(".slick-row")).to_have_count(1)

        choose(page, observation="0.5")
        expect(page.locator(".slick-row")).to_contain_text(f"{second.distance:.4f}")
        assert page.evaluate(f"{MODEL}('cases').selected.indices.length") == 0


def test_by_deviation_the_worst_cases_lie_on_top_and_the_excluded_stay_grey(published_page):
    with opened(published_page) as page:
        choose(page, observation="single")
        page.select_option("select[name=colour]", "deviation")
        points = f"{MODEL}('sim').renderers[1].glyph"
        page.wait_for_function(f"{points}.fill_color.field == 'deviation'")
        is_excluded = np.array(page.evaluate(DRAWN, ["sim", "excluded"])) != "no"
        distances = np.array(page.evaluate(DRAWN, ["sim", "distance"]))[~is_excluded]
        is_grey = np.array(page.evaluate(COLOURS)) == int(f"{GREY[1:]}ff", 16)

        assert is_excluded.any()
        assert is_grey.tolist() == is_excluded.tolist()
        assert (np.diff(distances) >= 0).all()
        assert page.evaluate(f"{points}.fill_color.transform.high") == pytest.approx(distances[-1])

        columns = page.locator(".slick-column-name").all_inner_texts()
        assert {"r_sim", "ψ", "black curve", *columns} <= set(page.locator("dt").all_inner_texts())
