from contextvars import ContextVar
from threading import Barrier, Event

import pytest

from rescreen.threads import map_together

NAME = ContextVar("name")


def test_items_are_worked_on_at_once_in_the_callers_context_and_come_back_in_order():
    NAME.set("run")
    both = Barrier(2, timeout=60)

    def work(number):
        both.wait()
        return NAME.get(), number

    assert list(map_together(work, range(4), 2)) == [("run", number) for number in range(4)]


def test_the_first_items_error_is_raised_although_a_later_one_fails_sooner():
    second_has_failed = Event()

    def work(number):
        second_has_failed.set() if number else second_has_failed.wait(60)
        raise ValueError(f"item {number}")

    with pytest.raises(ValueError, match="item 0"):
        list(map_together(work, range(2), 2))
