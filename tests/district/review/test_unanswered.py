"""A question that was left open at signing reaches the reviewer."""

import pytest
from django.urls import reverse

from emissions.answers import record_answers
from tests.district.review.farms import draft, words
from tests.support.filing import filing_of, signature_entries


@pytest.mark.parametrize("left_open", [True, False])
def test_an_unanswered_question_is_a_warning(client, facility, signer, reviewer, left_open):
    report = draft(facility)
    record_answers(report, {"operated": True, "permit": True})
    if not left_open:
        record_answers(report, {"equipment": False})
    client.force_login(signer)
    url = reverse("filing:submit", args=[report.pk])
    assert client.post(url, signature_entries(client, report, signer)).status_code == 302

    filing = filing_of(report)
    assert (filing.warnings, filing.is_clean) == (int(left_open), not left_open)
    client.force_login(reviewer)
    page = words(client.get(reverse("review:report", args=[report.pk])))
    told = "“Engines, boilers, tanks” was left unanswered, so the report says: None."
    assert (told in page) is left_open
    assert "no longer applies" not in page
