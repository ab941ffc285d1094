"""Whoever issues, reverses or ends an audit first sees what it comes to. The fee is $1,000."""

import pytest
from django.urls import reverse
from django.utils import timezone

from forms_reports.filing.amending import start_amendment
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.ledger import balance
from tests.district.review.farms import words
from tests.forms_reports.filing.test_adjustments import with_count
from tests.support.filing import accept, fresh, set_throughput, sign
from tests.support.forms import errors_of, submit
from tests.support.people import client_for


@pytest.fixture
def accepted(dollar_report, signer, reviewer):
    sign(dollar_report, signer)
    accept(dollar_report, reviewer)
    return fresh(dollar_report)


def test_an_auditors_unlikely_count_is_questioned(accepted_report, reviewer):
    def preview(cows):
        page = reverse("filing:audit", args=[accepted_report.pk])
        return submit(client_for(reviewer), page, reason="Counted", **{"ES1-P1-amount": cows})

    assert "Do you mean 1,200 or 1.2?" in errors_of(preview("1.200"))["ES1-P1-amount"]
    assert "10,776" in words(preview("120,000"))
    assert preview("1,200").context["doubts"] == []


def test_reversing_an_audit_says_which_figures_come_back(accepted, reviewer):
    slip = issue_assessment(accepted, reviewer, with_count(accepted, 120_000), "A slip")
    right = issue_assessment(accepted, reviewer, with_count(accepted, 1200), "Counted")

    def page(audit):
        url = reverse("filing:reverse_adjustment", args=[audit.pk])
        return words(client_for(reviewer).get(url))

    assert "Another assessment: A slip" in page(right)
    assert "Balance then $120,000.00 to pay" in page(right)
    assert "Balance then $1,200.00 to pay" in page(slip)


def test_signer_and_reviewer_see_the_bill_with_the_audit_and_without(accepted, signer, reviewer):
    issue_assessment(accepted, reviewer, with_count(accepted, 1500), "Counted")
    start_amendment(accepted, signer, "Recounted")
    set_throughput(fresh(accepted), signer, 3000)
    shown = words(client_for(signer).get(reverse("filing:submit", args=[accepted.pk])))
    sign(fresh(accepted), signer, at=timezone.now())
    audited = balance(fresh(accepted))
    review = words(client_for(reviewer).get(reverse("review:report", args=[accepted.pk])))
    accept(fresh(accepted), reviewer)
    own = balance(fresh(accepted))

    assert audited.surcharge != own.surcharge
    assert f"assessed it $1,500.00 Amendment surcharge ${audited.surcharge:,}" in shown
    assert f"Once signed {audited} If the district accepts your figures instead {own}" in shown
    assert f"the account will read: {own}" in review
