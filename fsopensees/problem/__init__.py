"""The terms that the optimiser, the engines and the validation share. Private."""
