"""From a building to a design: optimised, given by the user, or saved earlier. Private."""
