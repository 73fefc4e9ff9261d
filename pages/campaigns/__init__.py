"""`/`: campaigns, their files and their devices."""
