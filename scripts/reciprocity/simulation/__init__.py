"""The agent-based simulation. `literal` defines it; `kernel/` runs it fast."""
