"""Fail-safe design of fluid viscous dampers for OpenSees models."""
