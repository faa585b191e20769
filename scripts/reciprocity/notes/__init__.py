"""Sentences that say when not to trust a result: the cause, and the option that mends it.

docs/notes.md lists them, and says how well they find the wrong results.
"""
