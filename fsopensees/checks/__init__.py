"""The further analyses of a finished design. Private."""
