"""The figures, tables and claims of Krellner & Han."""
