"""Making again the rows that only follow from others. No record, filing or ledger is changed.

Each row is made in a transaction of its own, under its usual lock, so the site can stay in use.
"""

from django.db import transaction

from aer.locks import lock, lock_or_add
from district.backups.snapshot import snapshot
from district.integrity.filings import faults_among
from district.integrity.public_records import faults_by_report
from district.integrity.reported_herds import wrong_herds
from district.integrity.signed import version_faults
from district.integrity.tallies import added_up, faults_by_county
from emissions.models import Report
from forms_reports.filing.public_records import update_public_record
from forms_reports.models import Filing, Submission, Tally
from inventory.reported import read_herd_again


def mend_derived_rows() -> int:
    """Returns how many were made again. Nothing is copied out of a report that has a fault."""
    with snapshot():
        counties = sorted({place for place, _ in faults_by_county()})
        reports = sorted(filter(_is_sound, {report for report, _ in faults_by_report()}))
        versions = [herd.pk for herd in wrong_herds() if _is_sound(herd.submission.report_id)]
    for year, county in counties:
        mend_tally(year, county)
    for report in reports:
        mend_public_record(report)
    for version in versions:
        read_herd_again(version)
    return len(counties) + len(reports) + len(versions)


@transaction.atomic
def mend_tally(year: str, county: str) -> None:
    """A filing that is being saved meanwhile waits for this lock, then adds its own change."""
    lock_or_add([Tally(year_id=year, county=county)], key=("year_id", "county"))
    tally = Tally.objects.filter(year=year, county=county)
    if sums := added_up(Filing.objects.filter(year=year, county=county)).get((year, county)):
        tally.update(**sums)
    else:
        tally.delete()


@transaction.atomic
def mend_public_record(report: int) -> None:
    lock(Report.objects.filter(pk=report))
    if filing := Filing.objects.filter(pk=report).first():
        update_public_record(filing)


def _is_sound(report: int) -> bool:
    versions, filing = Submission.objects.filter(report=report), Filing.objects.filter(pk=report)
    return not (list(version_faults(versions)) or list(faults_among(filing)))
