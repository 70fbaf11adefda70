"""The compiled steps. Every module here but packing.py and hinge_layout.py imports Numba."""
