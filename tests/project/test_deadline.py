"""Limits count CPU time, nest, and do not blame the user for our faults."""

import time

import pytest
import sympy as sp

from derive import DeriveError
from derive.symbolic.expressions.deadline import TimeLimitError, announce, deadline


def work(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass


def test_time_spent_waiting_is_not_counted():
    with deadline("idle", 0.05):
        time.sleep(0.3)
    with pytest.raises(TimeLimitError, match="busy: gave up"), deadline("busy", 0.05):
        work(5)


def test_an_outer_block_goes_on_after_an_inner_limit():
    with deadline("outer", 5), pytest.raises(TimeLimitError, match=r"^inner"), deadline("inner", 0.02):
        work(4)


def test_an_inner_handler_never_sees_an_outer_limit():
    def patient():
        try:
            with deadline("inner", 5):
                announce("a piece")
                work(4)
        except DeriveError:
            pytest.fail("the outer limit was taken for the inner one")

    with pytest.raises(TimeLimitError, match=r"^outer.*a piece"), deadline("outer", 0.05):
        patient()


def test_a_block_apart_is_not_charged_to_those_around_it():
    reached = []

    def pieces():
        with deadline("middle", 0.1), deadline("piece", 5, apart=True):
            work(0.25)
        work(0.03)
        reached.append(True)
        work(5)

    with pytest.raises(TimeLimitError, match=r"^outer"), deadline("outer", 0.1):
        pieces()
    assert reached


@pytest.mark.parametrize("fault", [lambda: len(1), lambda: int("x"), lambda: bool(sp.Symbol("x") > 0)])
def test_our_own_faults_are_not_blamed_on_the_model(fault):
    with pytest.raises((TypeError, ValueError)) as caught, deadline("outer"), deadline("mine.toml"):
        fault()
    assert not isinstance(caught.value, DeriveError)
    (note,) = caught.value.__notes__
    assert "fault in derive" in note


def test_what_sympy_has_no_method_for_is_refused():
    x = sp.Symbol("x")
    with pytest.raises(DeriveError, match="SymPy cannot derive"), deadline("mine.toml"):
        sp.solve(x - sp.cos(x), x)
