"""Logarithms and powers of two in every lane at once, to about 1e-14."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numpy.polynomial import Chebyshev, Polynomial

from fsopensees.dynamics.nonlinear.kernels.lanes import VECTOR, named

_BITS = ir.VectorType(ir.IntType(64), VECTOR.count)
_MANTISSA = 52
_BIAS = 1023


def _shortened(series: list[float], domain: list[float], terms: int) -> list[float]:
    """Chebyshev's economy: nearly the best polynomial of so few terms."""
    short = Polynomial(series).convert(domain, Chebyshev).truncate(terms)
    return [float(term.real) for term in short.convert(kind=Polynomial).coef]


# log₂ m = s P(s²), with s = (m - 1) / (m + 1) and m between √½ and √2.
_LOG = _shortened([2 / math.log(2) / (2 * k + 1) for k in range(12)], [0, (3 - 8**0.5) ** 2], 6)
_EXP = _shortened([math.log(2) ** k / math.factorial(k) for k in range(16)], [-0.5, 0.5], 10)


def _bits(value: float) -> int:
    return int(np.float64(value).view(np.int64))


def _polynomial(builder: Any, coefficients: list[float], x: Any) -> Any:
    """Estrin's scheme, whose products do not wait for one another as Horner's do."""
    terms = [VECTOR(c) for c in coefficients]
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        fused = [
            builder.fadd(a, builder.fmul(b, x, flags=["contract"]), flags=["contract"]) for a, b in pairs
        ]
        terms, x = fused + terms[2 * len(fused) :], builder.fmul(x, x)
    return terms[0]


@named(1)
def log2(builder: Any, x: Any) -> Any:
    """For x above 1e-300."""
    root = _bits(0.5**0.5)
    shifted = builder.add(builder.bitcast(x, _BITS), _BITS(_bits(1.0) - root))
    # Whole numbers are turned into floats through their bits, since AVX2 has no instruction for it.
    whole = builder.or_(builder.lshr(shifted, _BITS(_MANTISSA)), _BITS(_bits(2.0**_MANTISSA)))
    exponent = builder.fsub(builder.bitcast(whole, VECTOR), VECTOR(2.0**_MANTISSA + _BIAS))
    m = builder.bitcast(builder.add(builder.and_(shifted, _BITS(2**_MANTISSA - 1)), _BITS(root)), VECTOR)
    s = builder.fdiv(builder.fsub(m, VECTOR(1.0)), builder.fadd(m, VECTOR(1.0)))
    series = _polynomial(builder, _LOG, builder.fmul(s, s))
    return builder.fadd(exponent, builder.fmul(s, series, flags=["contract"]), flags=["contract"])


@named(1)
def exp2(builder: Any, x: Any) -> Any:
    """For x between -1000 and 1000."""
    rounder = VECTOR(1.5 * 2.0**_MANTISSA + _BIAS)
    rounded = builder.fadd(x, rounder)  # its last bits are the nearest whole number, with the bias
    scale = builder.bitcast(builder.shl(builder.bitcast(rounded, _BITS), _BITS(_MANTISSA)), VECTOR)
    return builder.fmul(scale, _polynomial(builder, _EXP, builder.fsub(x, builder.fsub(rounded, rounder))))
