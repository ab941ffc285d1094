import pytest
from django.db import connection

from faults.load import Load


@pytest.mark.parametrize("site", ["postgresql"], indirect=True)
@pytest.mark.parametrize("mode", ["fast", "immediate"])
def test_postgresql_restarts_under_load(site, postgres, mode):
    load, web, worker = Load(site), site.process("web"), site.process("worker")
    connection.close()
    with load.running():
        postgres.stop(mode)
        try:
            load.wait_for_error_pages()
            assert not site.is_healthy()
        finally:
            postgres.start()
        load.wait_for_everyone_to_save()

    load.assert_kept()
    load.assert_receipts_arrive()
    assert (site.process("web"), site.process("worker")) == (web, worker)
