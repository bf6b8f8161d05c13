"""The CPU time that one proof may take.

It is time and not a count of steps, since one of Arb's functions can cost a thousand times more on one ball
than on the next. Running out changes no interval: it only withholds those that are not finished.
"""

import os
from time import thread_time

from derive.proof.numbers import UnprovedError
from derive.runtime.base.errors import DeriveError

VARIABLE = "DERIVE_PROOF_SECONDS"
# A third of it proves a test on 1,200 observations, all inside the integrals, to 30 digits.
_SECONDS = 90
# Up to here the time is fixed. Beyond, both the nodes and the cost of each grow with the digits.
_PLAIN_DIGITS = 100


class OutOfTimeError(UnprovedError):
    pass


class Budget:
    def __init__(self, seconds: float) -> None:
        self._seconds, self._end = seconds, thread_time() + seconds

    def check(self) -> None:
        if thread_time() >= self._end:
            raise OutOfTimeError(
                f"the proof was given up after {self._seconds:g} seconds of CPU time. "
                f"To allow more, set {VARIABLE}."
            )


def seconds_for(digits: int) -> float:
    if not (given := os.environ.get(VARIABLE)):
        return round(_SECONDS * max(1, digits / _PLAIN_DIGITS) ** 2)
    try:
        if (seconds := float(given)) > 0:
            return seconds
    except ValueError:
        pass
    raise DeriveError(f"{VARIABLE} must be a positive number of seconds, not {given!r}.")
