"""`python app.py` serves the dashboard, and takes the options of `windsieve serve`."""

import sys

from windsieve.cli import main

if __name__ == "__main__":
    sys.exit(main(["serve", *sys.argv[1:]]))
