"""HTTP: the routes beside Dash's own, and serving."""
