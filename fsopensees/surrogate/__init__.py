"""Chooses the engine for a building, and teaches it what OpenSees found. Private."""
