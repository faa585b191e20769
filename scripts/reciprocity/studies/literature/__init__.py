"""The published values of other papers, computed again."""
