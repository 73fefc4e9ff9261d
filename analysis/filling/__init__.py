"""Filling gaps in a wind record, and the uncertainty that they leave in its mean."""
