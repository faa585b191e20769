"""Figures of a frame of cases: lines, heat maps and dot plots.

`figure.py` chooses among the three. `measures.py` and `points.py` read the frame, and `layout.py`
has what the three kinds share.
"""
