"""Names for the array types used throughout."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

# Of float64, or of objects: exact decimals on the way in, mpmath numbers on the way out.
Array: TypeAlias = NDArray[Any]

# An Array, a Ball or a scalar. Generated formulas run unchanged on all three.
Value: TypeAlias = Any

# A number as a caller may give it. Text such as "0.1" or "1/3" is exact.
Number: TypeAlias = int | float | str | Decimal | Fraction
