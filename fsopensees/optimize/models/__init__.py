"""The search among the models of a catalogue and the numbers of devices. docs/theory.md describes it."""
