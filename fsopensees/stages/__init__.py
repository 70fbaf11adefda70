"""The stages that workflow.py runs in order. Private."""
