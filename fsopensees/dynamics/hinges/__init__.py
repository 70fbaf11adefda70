"""The places that yield: their laws, fit and engine. docs/theory-nonlinear.md gives the method."""
