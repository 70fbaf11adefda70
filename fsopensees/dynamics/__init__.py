"""The linear structure, its reduced basis, Newmark stepping and the adjoint. Private."""
