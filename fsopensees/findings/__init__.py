"""The schema of a result. It knows nothing of analyses or of files. Private."""
