"""A campaign, its settings, and which values are kept."""
