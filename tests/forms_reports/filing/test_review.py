import pytest
from django.db import IntegrityError
from django.urls import reverse

from aer.core.errors import Refused
from emissions.models import Process
from facilities.models import LogEntry, OutgoingMail, Role
from forms_reports.filing.review import (
    accept_clean_reports,
    accept_report,
    add_comment,
    assign,
    remove_comment,
    return_report,
    start_review,
)
from forms_reports.models import Comment, Filing
from tests.support.filing import amend, filing_of, sign, store_ammonia_report
from tests.support.people import client_for, make_facility, make_user
from tests.support.reports import data_with, process, store_report

NOTE = "Suspect undercount"


def everything_the_farm_can_read(report, user):
    pages = [
        reverse(name, args=[report.pk])
        for name in ("emissions:report", "filing:submit", "filing:history", "filing:account")
    ]
    pages += [reverse(name, args=[report.pk, 1]) for name in ("filing:receipt", "filing:record")]
    farm = client_for(user)
    return "\n".join(
        [
            *(farm.get(page, follow=True).text for page in pages),
            *OutgoingMail.objects.values_list("body", flat=True),
            *LogEntry.objects.values_list("text", flat=True),
        ]
    )


def test_comments_reach_the_farm_on_return_and_notes_never(submitted_report, signer, reviewer):
    add_comment(submitted_report, reviewer, NOTE, reference="ES1-P1", internal=True)
    add_comment(submitted_report, reviewer, "Check <this> factor", reference="ES1-P2-VOC")
    before = everything_the_farm_can_read(submitted_report, signer)
    assert "Check <this>" not in before
    assert "Check &lt;this" not in before

    return_report(submitted_report, reviewer, 1)

    after = everything_the_farm_can_read(submitted_report, signer)
    assert NOTE not in before + after
    log = client_for(signer).get(reverse("facilities:log", args=[submitted_report.facility_id]))
    assert "Returned version 1" in log.text
    assert "internal note" not in log.text
    assert "Check &lt;this&gt; factor" in after
    assert reverse("emissions:pollutant", args=[submitted_report.pk, 1, 2, "VOC"]) in after
    mail = OutgoingMail.objects.get(subject__startswith="Please correct")
    assert "ES1-P2-VOC" in mail.body
    assert "Check <this> factor" in mail.body


def test_a_comment_on_a_row_since_removed_has_no_link(submitted_report, signer, reviewer):
    add_comment(submitted_report, reviewer, "Counted twice", reference="ES1-P2")
    return_report(submitted_report, reviewer, 1)
    Process.objects.filter(number=2).delete()

    assert "(since removed)" in client_for(signer).get(submitted_report.get_absolute_url()).text


def test_the_database_will_not_send_a_note(submitted_report, reviewer):
    add_comment(submitted_report, reviewer, NOTE, internal=True)
    decision = return_report(submitted_report, reviewer, 1, "Recount")

    with pytest.raises(IntegrityError):
        Comment.objects.update(sent_with=decision)


def test_a_return_must_say_what_to_correct(submitted_report, reviewer):
    add_comment(submitted_report, reviewer, NOTE, internal=True)
    remove_comment(add_comment(submitted_report, reviewer, "Never mind"), reviewer)

    with pytest.raises(Refused, match="what to correct"):
        return_report(submitted_report, reviewer, 1, " ")


def test_a_comment_needs_words_and_a_real_row_and_is_added_once(submitted_report, reviewer):
    with pytest.raises(Refused, match="no row ES9"):
        add_comment(submitted_report, reviewer, "Here", reference="ES9")
    with pytest.raises(Refused, match="Write"):
        add_comment(submitted_report, reviewer, "\0 ")

    assert len({add_comment(submitted_report, reviewer, "Twice") for _ in range(2)}) == 1


@pytest.mark.parametrize("decide", [accept_report, return_report])
def test_a_version_that_the_reviewer_never_saw_is_not_decided(
    submitted_report, signer, reviewer, decide
):
    amend(submitted_report, signer, 1000)

    with pytest.raises(Refused, match="version 2 since"):
        decide(submitted_report, reviewer, 1)


def test_only_clean_unchanged_reports_are_accepted_together(db, reviewer):
    def filed(number, store=lambda farm: store_report(farm, data_with(process()))):
        farm = make_facility(f"Farm {number}", f"99910{number}")
        sign(report := store(farm), signer := make_user(f"s{number}", farm, Role.SIGNER))
        return report, signer

    (clean, _), (commented, _), (amended, signer) = map(filed, range(3))
    filed(3, store_ammonia_report)
    seen = dict(Filing.objects.values_list("pk", "version"))
    add_comment(commented, reviewer, "Check the count")
    amend(amended, signer)

    assert accept_clean_reports(seen | {10**6: 1}, reviewer) == [clean]
    assert accept_clean_reports(seen, reviewer) == []
    assert OutgoingMail.objects.get(subject__startswith="Accepted").recipient == "s0@example.com"


def test_own_factors_warnings_and_changes_draw_attention(facility, signer):
    sign(store_report(facility, data_with(process(throughput=1000), year="2024")), signer)
    own = {"pollutant": "VOC", "factor": 12, "source": "permit", "comment": "Condition 4"}
    report = store_report(facility, data_with(process(throughput=1500, pollutants=[own])))

    sign(report, signer)

    filing = filing_of(report)
    assert (filing.own_factors, filing.warnings, filing.largest_change) == (1, 2, 50)
    assert (filing.attention, filing.is_clean) == (75, False)


def test_a_report_is_assigned_to_staff_only(submitted_report, reviewer, administrator, signer):
    with pytest.raises(Refused, match="only to district staff"):
        assign(submitted_report, reviewer, signer)

    assign(submitted_report, reviewer, administrator)
    start_review(submitted_report, reviewer)

    assert filing_of(submitted_report).assignee == administrator
    assign(submitted_report, reviewer, None)
    assert filing_of(submitted_report).assignee is None
