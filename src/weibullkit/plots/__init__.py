"""Figures. Each result's picture is the `draw` function of the module named after its view."""
