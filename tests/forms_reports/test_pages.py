import csv
import io
import re
from html import escape, unescape

import pytest
from django.db import connection
from django.template import Context, Template
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from emissions.models import FactorEdition, ReportingYear
from emissions.reading import report_data
from emissions.workspace import Workspace
from facilities.models import Facility
from forms_reports.core.forms import TITLES
from forms_reports.core.result import result_document
from forms_reports.filing.amending import start_amendment
from forms_reports.statements import printout_of
from tests.forms_reports.printouts import AWKWARD_NAME, cers_texts, everything, own, workbook_rows
from tests.support.files import pdf_text
from tests.support.filing import fresh, set_throughput, sign
from tests.support.people import client_for, make_facility
from tests.support.reports import (
    data_with,
    example_data,
    process,
    set_illustrative_rates,
    store_report,
)

PAGES = ("summary", "compare", "print", "explain")


@pytest.fixture
def get(signer):
    client = client_for(signer)

    def open_page(page, report, *args, **query):
        return client.get(reverse(f"forms_reports:{page}", args=[report.pk, *args]), query)

    return open_page


def text_of(response):
    assert response.status_code == 200
    return " ".join(unescape(strip_tags(response.text.replace("<t", " <t"))).split())


def tag(source, report, user):
    workspace = Workspace.open(user, report.pk)
    context = Context({"workspace": workspace, "printout": printout_of(workspace)})
    return Template("{% load totals %}" + source).render(context)


def test_every_form_opens_for_a_report_with_nothing_in_it(get, facility):
    report = store_report(facility, data_with())
    for name, title in TITLES.items():
        assert title in text_of(get("form", report, name))
    assert "nothing to add up yet" in text_of(get("summary", report))
    assert "no manure to compare" in text_of(get("compare", report))


def test_another_farm_sees_nothing(dairy_report, neighbor):
    client = client_for(neighbor)
    for page, *args in [["form", "S"], *([p] for p in (*PAGES, "package", "workbook", "cers"))]:
        address = reverse(f"forms_reports:{page}", args=[dairy_report.pk, *args])
        assert client.get(address).status_code == 404


def test_what_does_not_exist_is_not_found(get, dairy_report):
    assert get("form", dairy_report, "B9").status_code == 404
    assert get("explain", dairy_report, figure="row.ES7-P1.\0").status_code == 404
    for junk in ("2", "0", "-1", "x", "9" * 30, "²"):
        assert get("print", dairy_report, version=junk).status_code == 404
        assert get("form", dairy_report, "C", export="csv", table=junk).status_code == 404


def test_illustrative_rates_are_labelled_on_every_page(get, equipment_report, signer):
    for page in PAGES:
        assert "Illustrative fee rates" in text_of(get(page, equipment_report))
    assert "Illustrative fee rates" in text_of(get("form", equipment_report, "TACS"))
    assert "Illustrative rates" in tag("{% running_totals workspace %}", equipment_report, signer)


def test_running_totals_never_show_a_missing_rate_as_zero(facility, signer):
    unpriced = store_report(facility, data_with(process()))
    html = tag("{% running_totals workspace %}", unpriced, signer)
    assert all(text in html for text in ("11,520.00", "5.76", "rate not set"))
    assert "$" not in html
    partly = store_report(facility, data_with(process(throughput=3000), year="2006-07"))
    assert "at least $10,581.12" in tag("{% running_totals workspace %}", partly, signer)


def test_all_forms_can_be_shown_inside_another_page(submitted_report, signer):
    html = tag("{% all_forms printout workspace.report.pk %}", submitted_report, signer)
    assert html.count("<article") == 8
    assert "explain/?version=1&amp;figure=line.8" in html
    assert "<a " not in tag("{% all_forms printout %}", submitted_report, signer)


def test_a_signed_version_keeps_its_figures_while_the_report_is_amended(
    get, submitted_report, signer
):
    start_amendment(submitted_report, signer, "Recounted the herd")
    set_throughput(submitted_report, signer, 1000)
    assert "18,270.00" in text_of(get("form", submitted_report, "B4"))
    signed = get("form", submitted_report, "B4", version=1)
    assert "17,137.00" in text_of(signed)
    assert "Signed, version 1" in text_of(signed)
    assert "explain/?version=1&amp;figure=tons.B4.VOC" in signed.text
    assert "8.57 tons" in text_of(get("explain", submitted_report, version=1, figure="tons.B4.VOC"))


def test_a_signed_reports_package_is_the_stored_pdf(get, submitted_report):
    stored = reverse("filing:signed_pdf", args=[submitted_report.pk, 1])
    assert get("package", submitted_report).url == stored


def test_a_draft_is_laid_out_again_only_once_it_has_changed(get, dairy_report, signer, monkeypatch):
    layouts = (b"layout %d" % number for number in range(1, 9))
    monkeypatch.setattr("forms_reports.printing.render_pdf", lambda *_: next(layouts))
    assert [get("package", dairy_report).content for _ in range(2)] == [b"layout 1"] * 2

    set_throughput(dairy_report, signer, 901)
    assert get("package", dairy_report).content == b"layout 2"
    Facility.objects.update(district_id="999002")
    assert get("package", dairy_report).content == b"layout 3"


def test_form_x_links_to_its_editors_only_while_it_can_be_edited(get, dairy_report, signer):
    links = [reverse(f"emissions:{page}", args=[dairy_report.pk]) for page in ("details", "people")]
    assert all(f'href="{link}"' in get("form", dairy_report, "X").text for link in links)
    sign(dairy_report, signer)
    assert "the signer and preparer" not in text_of(get("form", dairy_report, "X"))


def test_pm_shares_entered_after_signing_reach_the_xml(get, submitted_report):
    assert b"The share is provisional" in get("cers", submitted_report).content
    edition = submitted_report.edition
    shares = tuple(one.but(pm10_share=1, pm25_share=1) for one in edition.activities)
    FactorEdition.objects.create(
        key="pm", document=edition.but(key="pm", activities=shares).model_dump_json()
    )
    ReportingYear.objects.filter(key="2006-07").update(edition="pm")
    assert "left out" not in text_of(get("print", submitted_report))
    content = get("cers", submitted_report, user="example\0user", program="EXAMPLE").content
    assert cers_texts(content, "//*[c:PollutantCode='PM10-PRI']/c:TotalEmissions") == [
        "3204",
        "712",
        "3560",
    ]
    assert cers_texts(content, "//c:UserIdentifier") == ["exampleuser"]


def test_a_total_that_ends_in_five_is_one_figure_everywhere(get, facility, signer):
    """8,090.005 lb rounds to 8,090.01, and 8,090 lb is 4.045 tons, which rounds to 4.05."""
    factors = [own("VOC", "8090.005"), own("NOx", "8090")]
    report = store_report(
        facility, data_with(process("custom", 1, unit="hour", pollutants=factors))
    )
    page, pdf = (
        text_of(get("form", report, "B4")),
        pdf_text(get("form", report, "B4", export="pdf").content),
    )
    for text in (page, pdf):
        assert "(lb) 8,090.01 8,090.00" in text
        assert "(tons) 4.05 4.05" in text
    cells = [
        cell for row in workbook_rows(get("workbook", report).getvalue())["B4"] for cell in row
    ]
    assert (cells.count(8090.01), cells.count(4.05)) == (3, 2)
    result = result_document(printout_of(Workspace.open(signer, report.pk)).statement)
    assert (result["pounds"]["VOC"], result["tons"]["permitted"]["NOx"]) == ("8090.01", "4.05")
    assert cers_texts(get("cers", report).content, "//c:TotalEmissions") == ["8090.01", "8090.00"]


def test_a_name_stays_text_on_pages_in_csv_and_in_file_names(reviewer):
    report = store_report(make_facility(AWKWARD_NAME, ""), everything(attachments=()))
    client = client_for(reviewer)

    def get(page, *args, **query):
        return client.get(reverse(f"forms_reports:{page}", args=[report.pk, *args]), query)

    for response in (get("form", "ES"), get("summary"), get("explain", figure="row.ES1-P2.VOC")):
        assert escape(AWKWARD_NAME) in response.text
        assert "<b>" not in response.text
    download = get("form", "ES", export="csv", table=1)
    rows = list(csv.reader(io.StringIO(download.getvalue().decode("utf-8-sig"))))
    assert [row[:2] for row in rows[:2]] == [["Source", "Name"], ["ES1", f"'{AWKWARD_NAME}"]]
    assert len(rows) == 4
    assert "<" not in download["Content-Disposition"]


def test_earlier_years_show_what_was_signed(get, facility, submitted_report, signer):
    start_amendment(submitted_report, signer, "Recounted the herd")
    set_throughput(submitted_report, signer, 1)
    store_report(facility, data_with(process(throughput=1000), year="2008"))
    this_year = store_report(facility, data_with(process(throughput=1200)))
    store_report(facility, data_with(process(throughput=7), year="2026"))
    text = text_of(get("summary", this_year))
    assert "2025 draft 2008 draft 2006-07 Change since 2008, %" in text
    assert "Organic gases (VOC), lb 15,360.00 12,800.00 17,137.00 +20.0" in text
    assert "Total fee rate not set not filed $4,144.38" in text
    sheet = workbook_rows(get("summary", this_year, export="xlsx", table=3).getvalue())["Summary"]
    assert any(17137 in row for row in sheet)


def test_one_source_is_broken_down_by_process_and_several_by_source(
    get, dairy_report, equipment_report
):
    assert "ES1-P2 58b Dry cows 1,540.00 712.00 9,027.00" in text_of(get("summary", dairy_report))
    text = text_of(get("summary", equipment_report))
    assert "ES2 Well pump 876.65 10,872.00" in text
    assert "Pounds from each source" in text


def test_forms_signed_without_rates_point_to_the_account(get, facility, signer):
    report = store_report(facility, data_with(process()))
    assert "what is owed now" not in text_of(get("form", report, "S"))
    sign(report, signer)
    assert "what is owed now" in text_of(get("form", report, "S"))


def test_comparing_practices_changes_nothing(get, dairy_report):
    before = report_data(dairy_report)
    text = text_of(get("compare", dairy_report))
    assert "As in this report 8.57 3.74 66,198.00 $4,144.38" in text
    assert "Spread on land No 8.57 3.74 66,198.00 $4,144.38 $0.00" in text
    assert "Sent out of the basin Yes 4.84 2.99 37,400.00 $1,688.14 -$2,456.24" in text
    assert "Sent to a digester No 0.00 3.74 0.00 $0.00 -$4,144.38" in text
    assert report_data(fresh(dairy_report)) == before


def test_a_comparison_says_what_it_cannot_know_or_change(get, facility):
    text = text_of(get("compare", store_report(facility, example_data("priced-equipment"))))
    assert "rate not set not known" in text
    assert "stay the same under every practice" in text
    assert "Fee under each practice" not in text


def test_queries_do_not_grow_with_rows(get, facility):
    for year in ("2025", "2026"):
        set_illustrative_rates(year)
    store_report(facility, data_with(process(), year="2024"))
    small = store_report(facility, data_with(process()))
    large = store_report(facility, everything(attachments=()).but(year="2026"))
    for page, *args in (["form", "TAC"], *([page] for page in PAGES)):
        counts = []
        for report in (small, large):
            with CaptureQueriesContext(connection) as queries:
                get(page, report, *args)
            counts.append(len(queries))
        assert counts[0] == counts[1], page


def test_pages_shorten_a_toxics_pounds_but_keep_a_trace(signer, equipment_report):
    client, start = client_for(signer), f"/reports/{equipment_report.pk}/"
    workings = [f"explain/?figure={name}" for name in ("row.ES1-P1.NH3", "gross.NH3", "net.NH3")]
    for page in ("summary/", "compare/", "forms/TAC/", "forms/TACS/", *workings):
        response = client.get(start + page)
        assert response.status_code == 200
        assert not re.findall(r"\b[1-9][0-9,]*\.[0-9]{6}\b", text_of(response)), page
    assert "0.096421" in text_of(client.get(start + "forms/TACS/"))


def test_the_xml_has_the_facilitys_present_id_and_the_forms_keep_theirs(get, submitted_report):
    Facility.objects.filter(pk=submitted_report.facility_id).update(district_id="999077")
    xml = get("cers", submitted_report).content
    assert cers_texts(xml, "//c:FacilitySiteIdentifier") == ["999077"]
    assert "<dd>999001</dd>" in get("form", submitted_report, "X").text
