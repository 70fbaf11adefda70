"""A result's files: written whole, and read back. Private."""
