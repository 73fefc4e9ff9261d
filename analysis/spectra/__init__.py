"""Doppler spectra of a continuous-wave lidar, and cloud removal."""
