from itertools import combinations

import pytest

from emissions.models import Report
from forms_reports.filing.references import reference_of, report_number_in


@pytest.mark.parametrize("typed", ["AER-00417-D", " aer 00417 d ", "417D"])
def test_a_reference_is_read_however_it_is_spaced(typed):
    assert reference_of(Report(pk=417)) == "AER-00417-D"
    assert report_number_in(typed) == 417


@pytest.mark.parametrize("typed", ["", "999001", "AER-00417", "Example Dairy", "9" * 5000 + "A"])
def test_other_text_is_no_reference(typed):
    assert report_number_in(typed) is None


def test_one_wrong_digit_or_two_that_change_places_are_caught():
    digits, letter = reference_of(Report(pk=50417)).split("-")[1:]
    slips = {digits[:at] + str(n) + digits[at + 1 :] for at in range(5) for n in range(10)}
    for first, second in combinations(range(5), 2):
        swapped = list(digits)
        swapped[first], swapped[second] = swapped[second], swapped[first]
        slips.add("".join(swapped))

    assert [slip for slip in slips if report_number_in(slip + letter)] == [digits]
