"""Puts a verdict and its checks into a result. It runs no analysis. Private."""
