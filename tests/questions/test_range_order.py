"""Each function that takes a range notes one that was typed in MATLAB's order."""

import pytest

import reciprocity

TYPED = {"epsilon": "0.1:0.1:0.9"}
SMALL = TYPED | {"population": 10}
CALLS = {
    "simulate": lambda: reciprocity.simulate("SS", **SMALL).notes,
    "portrait": lambda: reciprocity.portrait("SS", **SMALL).notes,
    "predict": lambda: reciprocity.predict("SS", **TYPED).notes,
    "sweep": lambda: reciprocity.sweep("SS", model="ar", **TYPED).attrs["notes"],
    "compete": lambda: reciprocity.compete({"SS": 1}, model="infinite", **TYPED).notes,
    "invade": lambda: reciprocity.invade("SS", "ALLD", model="infinite", **TYPED).notes,
    "evolve": lambda: reciprocity.evolve(["SS", "ALLD"], model="infinite", **SMALL).notes,
    "replicator": lambda: reciprocity.replicator(["ALLC", "ALLD"], **TYPED).notes,
    "search": lambda: reciprocity.search(public=True, **TYPED).notes,
}


@pytest.mark.parametrize("call", CALLS)
def test_the_note_spells_the_range_that_was_meant(call):
    assert any(note.endswith("write 0.1:0.9:0.1.") for note in CALLS[call]())


@pytest.mark.parametrize("function", [reciprocity.compete, reciprocity.evolve])
def test_so_it_does_for_the_game(function):
    frame = function({"SS": 9, "ALLD": 1}, model="infinite", population=10, benefit="2:2:10")
    assert set(frame.benefit) == {2}
    assert any("write 2:10:2" in note for note in frame.attrs["notes"])
