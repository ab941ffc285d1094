import pytest

pytest.register_assert_rewrite("faults.farms", "faults.load", "faults.stalls", "faults.visitor")
