"""The cache, and tasks that run beside the program."""
