"""Every move from every status, and by every role."""

from functools import partial

import pytest
from django.core.exceptions import PermissionDenied

from aer.core.errors import Refused
from emissions.models import Status
from facilities.models import LogEntry
from forms_reports.filing.amending import discard_amendment, start_amendment
from forms_reports.filing.review import accept_report, add_comment, return_report, start_review
from forms_reports.filing.signing import mark_ready, submit_report
from forms_reports.models import Filing
from tests.support.filing import fresh

FARM_MOVES = {
    "ready": mark_ready,
    "submit": partial(submit_report, make_pdf=False),
    "amend": partial(start_amendment, reason="Recounted"),
    "discard": discard_amendment,
}
STAFF_MOVES = {
    "review": start_review,
    "comment": partial(add_comment, text="Check this"),
    "accept": partial(accept_report, version=1),
    "return": partial(return_report, version=1, message="Check the count"),
}
MOVES = FARM_MOVES | STAFF_MOVES

WAY_TO = {
    Status.DRAFT: [],
    Status.SUBMITTED: ["submit"],
    Status.UNDER_REVIEW: ["submit", "review"],
    Status.ACCEPTED: ["submit", "accept"],
    Status.RETURNED: ["submit", "return"],
    Status.AMENDING: ["submit", "accept", "amend"],
}
IN_REVIEW = {"accept": Status.ACCEPTED, "return": Status.RETURNED, "amend": Status.AMENDING}
ALLOWED = {
    Status.DRAFT: {"ready": Status.DRAFT, "submit": Status.SUBMITTED},
    Status.SUBMITTED: {"review": Status.UNDER_REVIEW, "comment": Status.SUBMITTED, **IN_REVIEW},
    Status.UNDER_REVIEW: {"comment": Status.UNDER_REVIEW, **IN_REVIEW},
    Status.ACCEPTED: {"amend": Status.AMENDING},
    Status.RETURNED: {"ready": Status.RETURNED, "submit": Status.SUBMITTED},
    Status.AMENDING: {
        "ready": Status.AMENDING,
        "submit": Status.SUBMITTED,
        "discard": Status.ACCEPTED,
    },
}


@pytest.fixture
def make(dairy_report, signer, reviewer):
    return lambda move: MOVES[move](dairy_report, signer if move in FARM_MOVES else reviewer)


@pytest.mark.parametrize("status", Status)
def test_every_other_move_is_refused_and_leaves_no_trace(status, dairy_report, make):
    for move in WAY_TO[status]:
        make(move)
    entries = LogEntry.objects.count()

    for move in MOVES.keys() - ALLOWED[status].keys():
        with pytest.raises(Refused):
            make(move)

    assert fresh(dairy_report).status == status
    assert LogEntry.objects.count() == entries


@pytest.mark.parametrize(("status", "move"), [(s, move) for s in Status for move in ALLOWED[s]])
def test_an_allowed_move_is_made_and_logged(status, move, dairy_report, make):
    for earlier in WAY_TO[status]:
        make(earlier)
    entries = LogEntry.objects.count()

    make(move)

    expected = ALLOWED[status][move]
    assert fresh(dairy_report).status == expected
    assert LogEntry.objects.count() == entries + 1
    filed = [] if expected == Status.DRAFT else [expected]
    assert list(Filing.objects.values_list("status", flat=True)) == filed


def test_staff_viewers_and_other_farms_make_none_of_a_farms_moves(
    dairy_report, administrator, viewer, neighbor
):
    for user in (administrator, viewer, neighbor):
        for move in FARM_MOVES.values():
            with pytest.raises(PermissionDenied):
                move(dairy_report, user)


def test_a_preparer_does_not_sign(dairy_report, preparer):
    with pytest.raises(PermissionDenied):
        submit_report(dairy_report, preparer)


def test_a_farm_never_reviews(submitted_report, signer):
    for move in STAFF_MOVES.values():
        with pytest.raises(PermissionDenied):
            move(submitted_report, signer)
