"""The search for the cheapest dampers. Private."""
