"""What the public is shown, against the accepted versions and audits that it follows from."""

from collections.abc import Iterator

from district.integrity.signed import UNREADABLE
from district.integrity.wording import differences, name_of
from forms_reports.filing.public_records import public_columns_of
from forms_reports.models import CopyOfRecord, Filing


def public_record_faults() -> Iterator[str]:
    return (fault for _, fault in faults_by_report())


def faults_by_report() -> Iterator[tuple[int, str]]:
    related = ("accepted__record", "report__facility", "report__public_record")
    for filing in Filing.objects.select_related(*related).order_by("pk").iterator(200):
        for fault in _faults(filing):
            yield filing.pk, fault


def _faults(filing: Filing) -> Iterator[str]:
    what = f"The public record of {name_of(filing.report)}"
    record = getattr(filing.report, "public_record", None)
    try:
        expected = public_columns_of(filing)
    except (*UNREADABLE, CopyOfRecord.DoesNotExist):
        return  # `signed_faults` names it.
    if record and expected:
        yield from differences(what, record, expected, "its accepted figures give")
    elif expected:
        yield f"{what} is missing"
    elif record:
        yield f"{what} has no accepted version behind it"
