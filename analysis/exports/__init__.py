"""Results as tables, JSON and text."""
