"""Requests take turns, and none can keep the others waiting for long."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from aer.turns import Turns

AN_AGE = 600


def taken(turns):
    """Set once another thread has had its turn."""
    done = threading.Event()

    def work():
        with turns.take():
            done.set()

    threading.Thread(target=work, daemon=True).start()
    return done


def test_a_third_request_waits_until_one_of_two_ends():
    turns = Turns(2, AN_AGE)
    with turns.take():
        with turns.take():
            third = taken(turns)
            assert not third.wait(0.1)
        assert third.wait(30)


def test_a_request_that_hangs_loses_its_turn():
    turns = Turns(1, 0.01)
    with turns.take():
        assert taken(turns).wait(30)


def test_a_request_that_fails_gives_its_turn_up():
    turns = Turns(1, AN_AGE)
    with pytest.raises(ZeroDivisionError), turns.take():
        raise ZeroDivisionError
    assert taken(turns).wait(30)


def test_many_requests_all_run_and_never_more_than_two_at_once():
    turns, running = Turns(2, AN_AGE), set()

    def work(number):
        with turns.take():
            running.add(number)
            threading.Event().wait(0.001)
            at_once = len(running)
            running.remove(number)
        return at_once

    with ThreadPoolExecutor(8) as threads:
        assert max(threads.map(work, range(200))) <= 2
