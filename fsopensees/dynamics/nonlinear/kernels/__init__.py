"""The compiled steps. Importing any module here imports Numba."""
