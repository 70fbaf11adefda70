"""The summary, tables, figures and page, drawn from stored findings alone. Private."""
