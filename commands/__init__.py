"""What each `windsieve` command does. The arguments are declared in cli.py."""
