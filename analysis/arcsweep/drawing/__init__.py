"""A figure is described once, in `shapes`. Plotly draws it for the screen, and matplotlib for paper.

Imports go one way: chart > for_screen and for_paper > axes > shapes > style.
"""
