"""A folder for each study: its settings, statistics, tables and figures."""
