"""Turbulence that a buoy's motion adds, and its removal."""
