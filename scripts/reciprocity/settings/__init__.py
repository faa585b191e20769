"""Every setting, declared once, and how typed values and files are read."""
