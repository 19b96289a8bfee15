"""A figure is described once, as a Chart. Plotly draws it for the screen, and matplotlib for paper."""
