"""Files: atomic writes, parquet and text tables."""
