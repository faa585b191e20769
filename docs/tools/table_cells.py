"""A Sphinx extension that marks the table cells which hold prose, for `style.css` to widen."""

from docutils import nodes
from sphinx.application import Sphinx

SHORTEST_PROSE = 45  # characters


def mark_prose(app: Sphinx, document: nodes.document) -> None:
    for cell in document.findall(nodes.entry):
        if len(cell.astext()) >= SHORTEST_PROSE:
            cell["classes"].append("prose")


def setup(app: Sphinx) -> dict[str, bool]:
    """Tell Sphinx when to call the function above."""
    app.connect("doctree-read", mark_prose)
    return {"parallel_read_safe": True}
