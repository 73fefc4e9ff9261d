"""Scanning lidars: lines of sight, their filters, and dual-Doppler wind."""
