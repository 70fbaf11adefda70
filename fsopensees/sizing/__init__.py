"""From criteria to a design, in the engine. Private."""
