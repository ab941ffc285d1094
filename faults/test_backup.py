from faults.farms import Farm
from faults.load import Load, Signer
from faults.site import Site
from faults.visitor import Visitor


def signed_pdfs(site, acknowledged):
    """Each acknowledged version's PDF, as its signer downloads it."""
    pdfs = {}
    for writer, receipts in acknowledged.items():
        if isinstance(writer, Signer):
            visitor = Visitor(site, writer.farm.signer)
            pdfs |= {receipt: visitor.get(f"{receipt}signed.pdf").content for receipt in receipts}
    assert pdfs
    assert all(pdf.startswith(b"%PDF") for pdf in pdfs.values())
    return pdfs


def test_a_backup_taken_under_load_restores_into_the_other_database(site, postgres, tmp_path):
    load, backup = Load(site), tmp_path / "backup"
    with load.running():
        before = load.acknowledged()
        pdfs = signed_pdfs(site, before)
        at_the_start = load.acknowledged()
        site.run("backup", backup)
        assert load.acknowledged() != at_the_start
    assert sum(writer.errors for writer in load.writers) == 0

    other_database = "" if site.database_url else postgres.new_database()
    with Site(tmp_path / "data", tmp_path / "log", other_database) as moved, moved.inspected():
        moved.run("restore", backup)
        load.assert_kept(at_the_start)
        moved.start()
        assert signed_pdfs(moved, before) == pdfs
        newcomer = Farm(moved)  # New rows must not be given the keys of restored ones.
        newcomer.sign()
        newcomer.assert_filed_once()
