"""A signature holds only for the figures that were on the page."""

from datetime import date
from decimal import Decimal

import pytest

from emissions.workspace import Workspace
from forms_reports.filing.ledger import record_payment
from forms_reports.filing.next_version import NextVersion
from forms_reports.filing.signing import ChangedSinceSeen, mark_ready
from tests.support.filing import amend, fresh, pacific, set_throughput, sign

APRIL, DUE, LATE = pacific(2026, 4, 1), pacific(2026, 5, 1, 23, 59), pacific(2026, 5, 2, 0, 1)


def seen(report, signer, at):
    return NextVersion.of(Workspace(fresh(report), signer), at).fingerprint


def test_the_date_alone_changes_nothing(dollar_report, signer):
    assert sign(dollar_report, signer, DUE, seen=seen(dollar_report, signer, APRIL)).version == 1


def test_a_surcharge_that_came_at_midnight_stops_the_signing(dollar_report, signer):
    with pytest.raises(ChangedSinceSeen):
        sign(dollar_report, signer, LATE, seen=seen(dollar_report, signer, DUE))


def test_a_payment_recorded_meanwhile_stops_the_signing(dollar_report, signer, reviewer):
    shown = seen(dollar_report, signer, DUE)
    record_payment(dollar_report, reviewer, 1, received_on=date(2026, 4, 1))

    with pytest.raises(ChangedSinceSeen):
        sign(dollar_report, signer, DUE, seen=shown)


def test_other_rates_stop_the_signing_though_the_amount_is_the_same(dollar_report, signer):
    shown, schedules = seen(dollar_report, signer, DUE), dollar_report.year.schedules
    other = schedules.first().data.but(toxics_base_fee=Decimal(5))
    schedules.create(document=other.model_dump_json())

    with pytest.raises(ChangedSinceSeen):
        sign(dollar_report, signer, DUE, seen=shown)


def test_a_signers_own_edit_leaves_the_preparer_on_that_version(dollar_report, signer, preparer):
    mark_ready(dollar_report, preparer)
    set_throughput(fresh(dollar_report), signer, 900)

    signature = sign(dollar_report, signer).printout.signature

    assert (signature.preparer_name, signature.ready_at) == ("Example Preparer", None)
    assert amend(dollar_report, signer).printout.signature.preparer_name == ""
