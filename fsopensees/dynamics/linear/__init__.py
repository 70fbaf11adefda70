"""The engine for linear dampers: Newmark in blocks of steps, as matrix products."""
