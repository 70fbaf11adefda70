"""The model with its layout, its limits and its earthquakes, ready to analyse. Private."""
