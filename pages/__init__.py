"""One module or package a route."""
