"""Small products and solves, for a case in each lane. Matrices are stored row by row."""

from typing import Any

from fsopensees.dynamics.compiled import inner
from fsopensees.dynamics.nonlinear.kernels.lanes import beyond, every


@inner
def add_product(matrix: Any, rows: int, columns: int, x: Any, y: Any) -> None:
    """y += matrix x, with one matrix for all lanes. Four rows share each load of x."""
    whole = rows - (rows & 3)
    for i in range(0, whole, 4):
        row = beyond(matrix, i * columns)
        a, b, c, d = y[i], y[i + 1], y[i + 2], y[i + 3]
        for j in range(columns):
            a += row[j] * x[j]
            b += row[j + columns] * x[j]
            c += row[j + 2 * columns] * x[j]
            d += row[j + 3 * columns] * x[j]
        y[i], y[i + 1], y[i + 2], y[i + 3] = a, b, c, d
    for i in range(whole, rows):
        a = y[i]
        for j in range(columns):
            a += matrix[i * columns + j] * x[j]
        y[i] = a


@inner
def factor(matrix: Any, m: int, added: Any, factors: Any) -> None:
    """matrix + diag(added) = L P Lᵀ. `factors` gets L below its diagonal, 1 / P on it, and P Lᵀ above."""
    for j in range(m):
        own = beyond(factors, j * m)
        pivot = matrix[j * m + j] + added[j]
        for k in range(j):
            pivot -= own[k] * factors[k * m + j]
        inverse = 1.0 / pivot
        own[j] = inverse
        for i in range(j + 1, m - 1, 2):
            a, b = every(matrix[j * m + i]), every(matrix[j * m + i + 1])
            for k in range(j):
                a -= own[k] * factors[k * m + i]
                b -= own[k] * factors[k * m + i + 1]
            own[i], own[i + 1] = a, b
            factors[i * m + j], factors[i * m + m + j] = a * inverse, b * inverse
        if (m - j) & 1 == 0:
            a = every(matrix[j * m + m - 1])
            for k in range(j):
                a -= own[k] * factors[k * m + m - 1]
            own[m - 1] = a
            factors[m * m - m + j] = a * inverse


@inner
def solve(factors: Any, m: int, x: Any) -> None:
    """Replace x by the solution of the factored system, two rows at a time."""
    for i in range(m & 1, m, 2):
        row, a, b = beyond(factors, i * m), x[i], x[i + 1]
        for k in range(i):
            a -= row[k] * x[k]
            b -= row[m + k] * x[k]
        x[i], x[i + 1] = a, b - row[m + i] * a
    if m & 1:
        x[m - 1] *= factors[m * m - 1]
    for i in range(m - 2 - (m & 1), -1, -2):
        row, a, b = beyond(factors, i * m), x[i], x[i + 1]
        for k in range(m - 1, i + 1, -1):
            a -= row[k] * x[k]
            b -= row[m + k] * x[k]
        b *= row[m + i + 1]
        x[i], x[i + 1] = (a - row[i + 1] * b) * row[i], b
