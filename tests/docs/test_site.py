"""The built manual in a browser, at the widths of a phone, a tablet and a laptop."""

import sys
from pathlib import Path

import pytest

from browsers import needs_chromium, offline_page
from projects import ROOT, run

# The text that ends beyond the window, other than in a table, formula or block that scrolls.
BEYOND_THE_EDGE = """() => {
    const texts = document.createTreeWalker(document.querySelector('article'), NodeFilter.SHOW_TEXT)
    const beyond = [], range = document.createRange()
    while (texts.nextNode()) {
        const text = texts.currentNode
        range.selectNode(text)
        const scrolls = text.parentElement.closest('.table-wrapper, .math, pre, .output')
        if (!scrolls && range.getBoundingClientRect().right > innerWidth) beyond.push(text.data)
    }
    return beyond
}"""
# The cells of 60 characters or more that have fewer than 18 in a line.
SQUEEZED = """() => [...document.querySelectorAll('td > p')].filter(cell => {
    const lines = cell.offsetHeight / parseFloat(getComputedStyle(cell).lineHeight)
    return cell.innerText.length >= 60 && cell.innerText.length / lines < 18
}).map(cell => cell.innerText)"""


@pytest.mark.slow
@needs_chromium
def test_the_manual_builds_and_every_page_fits_its_window():
    run(
        "make",
        "docs",
        "--old-file=.venv/.requirements-dev",
        f"BIN={Path(sys.executable).parent}",
        cwd=ROOT,
    )
    site = ROOT / "build/manual"
    files = [*site.glob("docs/**/*.html"), *site.glob("**/README.html")]
    for folder in ("tables", "literature/tables"):
        files += site.glob(f"results/published/{folder}/*.html")
    assert "claims.html" in [file.name for file in files]

    faults = {}
    with offline_page(1280) as page:
        for file in files:
            page.goto(file.as_uri())
            for width in (390, 768, 1280):
                page.set_viewport_size({"width": width, "height": 900})
                if texts := page.evaluate(BEYOND_THE_EDGE) + page.evaluate(SQUEEZED):
                    faults[file.name, width] = texts
    assert faults == {}
