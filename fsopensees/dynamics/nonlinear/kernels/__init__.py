"""The compiled steps. Every module here but packing.py imports Numba."""
