"""The only code that touches OpenSees. Private."""
