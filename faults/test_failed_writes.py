import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from faults.load import Load
from faults.postgres import own_postgres
from faults.site import Site


@pytest.fixture
def small_disk():
    with tempfile.TemporaryDirectory() as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=128m", "tmpfs", folder]
        if subprocess.run(mount, capture_output=True).returncode:
            pytest.skip("this user may not mount a tmpfs")
        yield Path(folder)
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, small_disk):
    if request.param == "sqlite":
        yield ""
    else:
        with own_postgres(small_disk) as postgres:
            yield postgres.new_database()


@contextmanager
def filled(disk):
    filler = disk / "filler"
    with filler.open("wb", buffering=0) as file, suppress(OSError):
        while True:
            file.write(bytes(2**20))
    try:
        yield
    finally:
        filler.unlink()


def limit_file_size(site, limits):
    for process in site.processes():
        with suppress(psutil.NoSuchProcess):
            process.rlimit(psutil.RLIMIT_FSIZE, limits)


def test_the_disk_fills_under_load_and_is_freed(small_disk, database_url, tmp_path):
    with Site(small_disk / "data", tmp_path / "log", database_url) as site, site.inspected():
        site.start()
        load = Load(site)
        with load.running():
            with filled(small_disk):
                assert not site.is_healthy()
                # A write that fits in space that the database already has still succeeds.
                load.wait_for_error_pages(among=any)
            load.wait_for_everyone_to_save()
        assert site.is_healthy()
        load.assert_kept()
        load.assert_receipts_arrive()


@pytest.mark.skipif(not psutil.LINUX, reason="only Linux can limit a running process")
@pytest.mark.parametrize("site", ["sqlite"], indirect=True)
def test_every_write_fails_for_a_while(site):
    load, (soft, hard) = Load(site), site.server.rlimit(psutil.RLIMIT_FSIZE)
    with load.running():
        limit_file_size(site, (0, hard))
        try:
            load.wait_for_error_pages()
            assert "herd worksheet" in load.writers[0].farm.open("emissions:worksheet").words
        finally:
            limit_file_size(site, (soft, hard))
        load.wait_for_everyone_to_save()
    load.assert_kept()
    load.assert_receipts_arrive()
