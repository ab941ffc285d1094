import resource

import pytest

from aer.core.call_stack import call_with_room


def descend(depth):
    """Calls a function a hundred times at every depth, so some loop lies across a block's end."""
    for _ in range(100):
        descend_no_further()
    return descend(depth - 1) if depth else "bottom"


def descend_no_further():
    pass


@pytest.mark.skipif(not hasattr(resource, "RUSAGE_THREAD"), reason="Only Linux counts by thread")
def test_deep_calls_fetch_no_memory_from_the_system_again_and_again():
    before = resource.getrusage(resource.RUSAGE_THREAD).ru_minflt
    assert call_with_room(descend, 700) == "bottom"
    assert resource.getrusage(resource.RUSAGE_THREAD).ru_minflt - before < 100


def test_an_error_comes_through():
    with pytest.raises(ZeroDivisionError):
        call_with_room(divmod, 1, 0)
