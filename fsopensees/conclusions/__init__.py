"""What a result says: gathered from the building, the design and its proof. Private."""
