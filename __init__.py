"""Windsieve."""
