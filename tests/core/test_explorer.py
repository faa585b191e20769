import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
QUIET += ["--host-resolver-rules=MAP * ~NOTFOUND"]
POINTS = "g.mark-symbol.role-mark path[aria-roledescription=circle]"


@pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium on PATH")
def test_the_explorer_works_with_no_network(finished, tmp_path):
    # The same chart as SVG, whose marks a test can find.
    text = (finished / "results/explorer.html").read_text()
    assert text.count('"renderer": "canvas"') == 1
    (tmp_path / "page.html").write_text(text.replace('"renderer": "canvas"', '"renderer": "svg"'))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page, problems = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda r: r.url.startswith("file:") or problems.append(r.url))
        page.goto((finished / "results/explorer.html").as_uri())
        expect(page.locator("canvas")).to_be_visible()

        page.goto((tmp_path / "page.html").as_uri())
        for menu, choice, cases in (
            ("epsilon", "0.1", 8),
            ("mu", "0.01", 8),
            ("action_rule", "Coco", 6),
            ("observation", "1", 3),
            ("name", "staying, L7", 1),
        ):
            page.select_option(f"select[name={menu}_filter]", choice)
            expect(page.get_by_text(f"{cases} cases shown")).to_be_visible()
            expect(page.locator(POINTS)).to_have_count(2 * cases)

        case = finished.cases().query("name == 'staying' and observation == '1'").iloc[0]
        page.locator(POINTS).first.hover(force=True)
        expect(page.locator("#vg-tooltip-element")).to_contain_text(f"{case.r_sim:.4f}")
        rings = page.locator("path[aria-roledescription=point]")
        expect(rings).to_have_count(0)
        page.locator(POINTS).first.click(force=True)
        expect(rings).to_have_count(2)
        assert problems == []
