from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from django.db import connection, transaction

from emissions.models import Attachment, StoredFile
from emissions.tasks import clear_out_files
from tests.support.filing import attach, sign


def test_a_removed_file_is_cleared_unless_it_was_signed(equipment_report, signer):
    signed = attach(equipment_report, content=b"signed")
    sign(equipment_report, signer)
    attach(equipment_report, content=b"removed")
    Attachment.objects.all().delete()
    attached = attach(equipment_report, content=b"attached")
    clear_out_files.call()
    assert set(StoredFile.objects.all()) == {signed.file, attached.file}


@pytest.mark.usefixtures("transactional_db")
def test_a_file_that_is_being_attached_again_is_not_cleared(equipment_report):
    def clear_out():
        try:
            clear_out_files.call()
        finally:
            connection.close()

    StoredFile.keep(b"evidence")
    with ThreadPoolExecutor() as pool, transaction.atomic():
        attach(equipment_report, content=b"evidence")
        clearing = pool.submit(clear_out)
        wait([clearing], timeout=0.5)
    clearing.result()
    assert bytes(Attachment.objects.get().file.content) == b"evidence"
