"""The constants of the hinges' laws. They lie beside the kernels so that their cache sees a change."""

# Beyond its farthest point so far, every bend is the excess of x over its threshold. Short of that point:
RETRACING = 0  # the force comes back the way that it went, as when a crack closes
SECANT = 1  # it comes back straight towards the origin
SLACK = 2  # it comes back at the elastic stiffness, and then stays at zero, as a stretched rod's does

PARTNERS = 2  # the most other hinges that act on one
WEAKEST, STRONGEST = 0.2, 2.0  # the bounds of the factor on a hinge's thresholds

SPAN, TRAIT, TERM = 4 + PARTNERS, 3 + 5 * PARTNERS, 3  # the numbers in a row of each of the laws' tables
MEMORY = 5  # vectors on the tape for each hinge: its memory, and then which plays were dragged
MOST_PLAYS = 26  # each takes two bits of one number on the tape
