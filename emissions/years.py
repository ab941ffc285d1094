from aer.core.errors import Refused
from aer.locks import lock_row
from emissions.models import ReportingYear


def locked_year(key: str) -> ReportingYear:
    """The year as it stands now, held until the transaction ends."""
    try:
        return lock_row(ReportingYear.objects.all(), pk=key)
    except ReportingYear.DoesNotExist:
        raise Refused(f"{key} is no longer a reporting year.") from None
