"""Files of campaigns in stored format 1, which stay loaded and are told what a new reading changes."""
