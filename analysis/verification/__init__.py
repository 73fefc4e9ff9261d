"""A device against its reference."""
