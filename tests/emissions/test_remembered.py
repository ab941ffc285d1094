import pytest
from django.db import transaction

from emissions.editing import editing
from emissions.models import ReportingYear, Throughput
from emissions.remembered import remembered
from emissions.writing import replace_contents
from facilities.models import Facility

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_report_is_read_once_until_anything_about_it_changes(dairy):
    assert dairy.now.current is dairy.now.current
    dairy.save("worksheet", milking_cows="950")
    assert dairy.rows()[0] == ("58a", 950)
    dairy.save("details", city="Newtown")
    assert dairy.now.data.facility.city == "Newtown"
    Facility.objects.update(district_id="123456")
    assert dairy.now.data.facility.id == "123456"
    ReportingYear.objects.filter(key="2006-07").update(edition="2022")
    assert dairy.now.current.edition.key == "2022"
    replace_contents([(dairy.now.report, dairy.now.data.but(sources=()))])
    assert dairy.rows() == []


def test_an_edit_that_is_rolled_back_is_not_remembered(dairy):
    with transaction.atomic():
        with editing(dairy.report, dairy.user, "Changed a count") as locked:
            Throughput.objects.update(amount=1)
            remembered(locked.report)
        transaction.set_rollback(True)
    assert dairy.rows()[0] == ("58a", 900)
