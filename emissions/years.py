from aer.core.errors import Refused
from aer.core.messages import Message
from aer.locks import lock_row
from emissions.models import ReportingYear


def locked_year(key: str) -> ReportingYear:
    """The year as it stands now, held until the transaction ends."""
    try:
        return lock_row(ReportingYear.objects.all(), pk=key)
    except ReportingYear.DoesNotExist:
        raise Refused(Message("{year} is no longer a reporting year.", year=key)) from None
