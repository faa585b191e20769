"""The exact model of infinitely many players. docs/infinite.md derives it."""
