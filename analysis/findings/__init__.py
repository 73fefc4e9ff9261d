"""Evidence of faults in a device's clock and alignment."""
