"""Jupyter's hooks. Servers' configurations name these modules, so they never move."""
