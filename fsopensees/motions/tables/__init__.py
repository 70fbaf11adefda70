"""Records saved as plain tables of numbers, in any of their usual layouts."""
