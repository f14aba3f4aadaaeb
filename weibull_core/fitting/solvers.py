"""The range in which the shape parameter is sought, and root finding within it."""

from collections.abc import Callable

from scipy import optimize

from weibull_core.errors import CannotFit

LOWEST_SHAPE = 0.1
HIGHEST_SHAPE = 100.0


def shape_out_of_range() -> CannotFit:
    return CannotFit(f"It has no solution with k between {LOWEST_SHAPE:g} and {HIGHEST_SHAPE:g}.")


def not_converged() -> CannotFit:
    return CannotFit("The search for the best parameters did not converge.")


def checked_shape(k: float) -> float:
    if not LOWEST_SHAPE <= k <= HIGHEST_SHAPE:
        raise shape_out_of_range()
    return float(k)


def solve_shape(equation: Callable[[float], float]) -> float:
    """The root of a function that is monotonic in k."""
    if not equation(LOWEST_SHAPE) * equation(HIGHEST_SHAPE) < 0:
        raise shape_out_of_range()
    return float(optimize.brentq(equation, LOWEST_SHAPE, HIGHEST_SHAPE, xtol=1e-12))
