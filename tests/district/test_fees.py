import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from district.core.rates import raised
from facilities.models import LogEntry
from forms_reports.core.schedules import illustrative_schedule, shipped_schedule
from forms_reports.models import FeeSchedule
from tests.support.files import EXAMPLES
from tests.support.filing import filing_of, sign
from tests.support.reports import example_data, set_illustrative_rates, store_report

FEES = "/district/years/2025/fees/"
TYPED = {"source": "Rule 301, Table III", "VOC_rate_1": "$1,000", "NH3_rate": "0.035"}


def upload(admin, content=None):
    content = (EXAMPLES / "illustrative-fees.json").read_bytes() if content is None else content
    return admin.post(FEES, {"action": "upload", "file": SimpleUploadedFile("f.json", content)})


def in_force():
    return FeeSchedule.objects.in_force("2025")


def test_typed_rates_are_previewed_and_then_published_exactly(admin, send):
    preview = send(admin.get(FEES), **TYPED, PM_rate_1="0")
    schedule = preview.context["schedule"]
    assert not FeeSchedule.objects.filter(year="2025").exists()
    assert [(t.up_to_tons, t.rate) for t in schedule.scale("VOC").tiers] == [
        (25, 1000),
        (75, None),
        (None, None),
    ]
    assert schedule.scale("PM").tiers[0].rate == 0
    assert schedule.scale("CO").free_tons is None
    assert schedule.toxic_rate("benzene").rate is None
    # 7.63 tons of VOC bill as 8, less 3 free; 84,747.6 lb of ammonia as 84,748.
    middling = preview.context["trials"][1]
    assert middling.old.bill.total == 5 * Decimal("517.08") + Decimal("2542.44")  # As in 2008.
    assert middling.new.bill.total == 5 * 1000 + Decimal("2966.18")

    assert "Check this box" in send(preview).text
    for _ in range(2):
        assert "rates are published" in send(preview, confirmed="on").text
    assert FeeSchedule.objects.get(year="2025").data == schedule
    assert "Published the 2025 fee schedule" in LogEntry.objects.get().text


def test_publishing_assesses_the_reports_that_waited(admin, send, facility, signer):
    report = store_report(facility, example_data("priced-equipment"))
    signed = sign(report, signer)
    assert not filing_of(report).complete
    send(upload(admin), confirmed="on")
    assert filing_of(report).fee == Decimal("5079.53")
    assert filing_of(report).submission.sha256 == signed.sha256


def test_a_preview_that_has_gone_stale_is_shown_again(admin, send):
    preview = send(admin.get(FEES), **TYPED)
    set_illustrative_rates("2025")
    again = send(preview, confirmed="on")
    assert "Other rates were published" in again.text
    assert in_force().is_illustrative
    send(again, confirmed="on")
    assert in_force() == preview.context["schedule"]


def test_going_back_from_a_preview_loses_nothing(admin, send):
    form = send(upload(admin), FEES)
    assert send(form, source="Invented").context["schedule"] == illustrative_schedule().but(
        source="Invented"
    )


def test_a_download_uploads_as_the_same_schedule(admin):
    published = FeeSchedule.objects.get(year="2008")
    content = admin.get(f"/district/schedules/{published.pk}.json").content
    assert upload(admin, content).context["schedule"] == shipped_schedule("2008")


def test_a_line_keeps_its_own_source_until_its_figure_changes(admin, send):
    preview = send(admin.get("/district/years/2008/fees/"), lead_rate="2")
    assert [line.what for line in preview.context["differences"] if ":" not in line.what] == [
        "Lead"
    ]
    schedule = preview.context["schedule"]
    assert schedule.toxics["lead"].citation is None
    assert schedule.toxics["benzene"].citation.standing == "derived"
    assert schedule.criteria["VOC"] == shipped_schedule("2008").criteria["VOC"]


def test_a_copy_raises_money_only_and_leaves_gaps_as_gaps(admin, send):
    schedule = send(admin.get(FEES, {"copy": "2006-07", "increase": "10"})).context["schedule"]
    assert [t.rate for t in schedule.scale("VOC").tiers] == [Decimal("517.08"), None, None]
    assert schedule.toxic_rate("trichloroethane").rate == Decimal("0.06")  # 0.055, half up
    assert (schedule.standing, schedule.source) == ("provisional", "2006-07 rates, raised by 10%")

    copy = raised(illustrative_schedule(), Decimal("0.025"), "Next")
    assert copy.is_illustrative
    assert (copy.toxics_base_fee, copy.toxics_potency_rate) == (Decimal("102.5"), Decimal("10.25"))
    assert copy.toxics["benzene"] == illustrative_schedule().toxics["benzene"]


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"source": ""}, "source"),
        ({"VOC_rate_2": "-1"}, "VOC_rate_2"),
        ({"VOC_rate_2": "9" * 40}, "VOC_rate_2"),
        ({"VOC_limit_2": "20"}, "VOC_limit_2"),
        ({"VOC_limit_1": ""}, "VOC_limit_2"),
        ({"VOC_free": "2.5"}, "VOC_free"),
        ({"CO_rate_1": "5"}, "CO_free"),
        ({"NH3_potency": "1"}, "NH3_potency"),
        ({"late_day_5": "400"}, "late_share_5"),
        ({"late_day_3": "30"}, "late_day_3"),
        ({"late_share_1": "6"}, "surcharge_source"),
        ({"surcharge_standing": "illustrative"}, "standing"),
    ],
)
def test_a_mistake_is_named_at_its_field_and_nothing_typed_is_lost(admin, send, typed, field):
    page = send(admin.get(FEES), **TYPED | typed)
    assert list(page.context["form"].errors) == [field]
    assert f'href="#id_{field}"' in page.text
    assert 'value="$1,000"' in page.text


@pytest.mark.parametrize(
    ("document", "error"),
    [
        (b"", "file is empty"),
        (b"\x89PNG\x00\xff", "not "),
        (b" " * (2**20 + 1), "larger than 1 MB"),
        ({"toxics": {"NH4": {"rate": 1}}}, "is not a toxic"),
        ({"criteria": {"VOC": {"tires": []}}}, "criteria.VOC.tires: unknown key"),
        ({"criteria": {"VOC": {"tiers": [{"up_to_tons": n} for n in range(20)]}}}, "at most 12"),
        (
            {"toxics": {"NH3": {"citation": {"source": "x", "standing": "illustrative"}}}},
            "the whole must be marked",
        ),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused_with_its_cause(admin, document, error):
    if isinstance(document, dict):
        document = json.dumps({"format": 1, **document}).encode()
    assert error in upload(admin, document).context["upload_form"].errors["file"][0]


def test_junk_requests_get_a_page(admin):
    assert admin.get(FEES, {"copy": "\0", "increase": "lots"}).context["copy_form"].errors
    assert admin.post(FEES, {"action": "preview", "schedule": "{"}).context["form"].errors
    page = admin.post(f"{FEES}publish/", {"schedule": "[]", "confirmed": "on"}, follow=True)
    assert "Nothing was published" in page.text
