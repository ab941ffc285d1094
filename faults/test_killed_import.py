from itertools import count

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from emissions.models import Process, Report
from facilities.models import Facility, LogEntry, StaffRole
from faults.farms import new_user
from faults.stalls import age_the_dead_job, stalled_at
from faults.visitor import NoAnswer, Visitor
from herds.importing import BATCH
from herds.models import BoardCount, Stage, Upload, UploadRow
from herds.tasks import import_herds
from tests.support.servers import wait_for

FARMS = BATCH + 50

_first_ids = count(100_000, 1000)


class HerdImport:
    """A reviewer's file of farms that the district does not have yet."""

    def __init__(self, site):
        self.user = new_user("reviewer", staff_role=StaffRole.REVIEWER)
        self.visitor, self.first_id = Visitor(site, self.user), next(_first_ids)
        self.name = f"Herd {self.first_id}"

    def upload(self):
        lines = ["Place ID,Facility Name,County,Milking Cows,Dry Cows"] + [
            f"{self.first_id + n},{self.name} {n},Riverside,{900 + n},200" for n in range(FARMS)
        ]
        file = SimpleUploadedFile("herds.csv", "\n".join(lines).encode())
        page = self.visitor.get(reverse("herds:upload"))
        self.path = self.visitor.send(page, "file", file=file).location

    def start(self):
        self.visitor.send(self.visitor.get(self.path), "Add all", choice="create")
        self.visitor.send(self.visitor.get(self.path), f"Import {FARMS} farms")

    def assert_farms(self, number):
        farms = Facility.objects.filter(name__startswith=self.name)
        assert farms.count() == number
        for model in (Report, BoardCount, LogEntry, UploadRow):
            assert model.objects.filter(facility__in=farms).count() == number, model
        assert Process.objects.filter(source__report__facility__in=farms).count() == 2 * number

    def assert_finishes(self):
        done = Upload.objects.filter(user=self.user, stage=Stage.DONE)
        wait_for(done.exists, "the import to finish")
        assert "The file has been imported" in self.visitor.get(self.path).words
        self.assert_farms(FARMS)


@pytest.fixture
def herds(site):
    return HerdImport(site)


@pytest.mark.parametrize("role", ["server", "worker"])
def test_an_import_killed_while_saving_is_absent_and_then_finishes_by_itself(site, herds, role):
    herds.upload()
    with stalled_at(BoardCount) as reached:  # Written after a batch's facilities and drafts.
        herds.start()
        reached()
        site.kill(site.process(role))
    herds.assert_farms(0)

    if role == "server":
        age_the_dead_job(import_herds)
    site.recover()
    herds.assert_finishes()


def test_an_upload_killed_while_being_read_imports_nothing_and_can_be_sent_again(
    site, herds, meanwhile
):
    with stalled_at(UploadRow) as reached:
        uploading = meanwhile(herds.upload)
        reached()
        site.kill(site.process("web"))
    with pytest.raises(NoAnswer):
        uploading.result()

    site.recover()
    assert not UploadRow.objects.filter(upload__user=herds.user).exists()
    for unread in Upload.objects.filter(user=herds.user):
        assert "Say how to read" in herds.visitor.get(unread.get_absolute_url()).words
    herds.upload()
    herds.start()
    herds.assert_finishes()
