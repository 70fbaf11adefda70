"""What the engineer asks for: schema, units and failure scenarios. Private."""
