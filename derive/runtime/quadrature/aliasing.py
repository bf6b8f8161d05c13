"""The error of a trapezoid rule, read from its own terms.

It is the terms' Fourier amplitude at the grid's own frequency. Those at 1/9 to 4/9 of it can be seen, and
need only the sums of the terms over each node's number modulo 9. An analytic integrand's amplitude falls
exponentially, so of the five ninths that remain, the slower of the falls seen is trusted for one.
"""

import numpy as np

from derive.runtime.base.types import Floats

PERIOD = 9
_ANGLES = 2 * np.pi * np.outer(np.arange(1, 5), np.arange(PERIOD)) / PERIOD
_WAVES = np.vstack([np.cos(_ANGLES), np.sin(_ANGLES)])


def aliasing(terms: Floats, total: Floats) -> Floats:
    """The relative error, from the terms or their nine sums along the last axis but one, and their total."""
    one, two, three, four = amplitudes(terms, total)
    # A plateau's spectrum has zeros, so the last is taken as no less than those before it predict. Squaring
    # the first fall leaves it out of account for a Gaussian, whose falls steepen as the powers 3, 5 and 7.
    four = np.maximum(four, three * np.minimum(np.maximum(three / two, np.square(two / one)), 1.0))
    return np.asarray(four * np.minimum(np.maximum(four / three, np.sqrt(four / two)), 1.0))


def amplitudes(terms: Floats, total: Floats) -> Floats:
    """At 1/9 to 4/9 of the grid's frequency, relative to the total, along the first axis."""
    waves = _WAVES[:, np.arange(terms.shape[-2]) % PERIOD] @ terms
    squares = np.square(np.moveaxis(waves, -2, 0) / total)
    return np.asarray(2 * np.sqrt(squares[:4] + squares[4:]) + 1e-100)
