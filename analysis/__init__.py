"""All science and storage. Imports neither Dash nor Plotly."""
