import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
QUIET += ["--host-resolver-rules=MAP * ~NOTFOUND"]
MODEL = "Bokeh.documents[0].get_model_by_name"
# The cases that a panel draws, and where on the screen it has a point.
DRAWN = f"name => [...{MODEL}(name).renderers[1].view.indices.ones()]"
PLACE = f"""([name, r, a]) => {{
    const view = Bokeh.index.find_one({MODEL}(name)), box = view.el.getBoundingClientRect()
    return [box.x + view.frame.x_scale.compute(r), box.y + view.frame.y_scale.compute(a)]
}}"""


@pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium on PATH")
def test_the_explorer_works_with_no_network(finished):
    cases = finished.cases()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page, problems = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda r: r.url.startswith("file:") or problems.append(r.url))
        page.goto((finished / "results/explorer.html").as_uri())
        for menu, choice, query in (
            ("epsilon", "0.1", "epsilon == 0.1"),
            ("action_rule", "Coco", "action_rule == 'Coco'"),
            ("observation", "1", "observation == '1'"),
            ("name", "staying, L7", "name == 'staying'"),
        ):
            page.select_option(f"select[name={menu}_filter]", choice)
            cases = cases.query(query)
            expect(page.get_by_text(f"{len(cases)} cases shown")).to_be_visible()
            assert page.evaluate(DRAWN, "sim") == page.evaluate(DRAWN, "ar") == list(cases.index)

        (case,) = cases.itertuples()
        place = page.evaluate(PLACE, ["sim", case.r_sim, case.a_sim])
        page.mouse.move(*place)
        expect(page.locator(".bk-tooltip-content").last).to_contain_text(f"{case.r_sim:.4f}")
        page.mouse.click(*place)
        page.wait_for_function(f"{MODEL}('cases').selected.indices.join() == '{case.Index}'")
        assert problems == []
