from emissions.models.devices import DeviceList, DeviceSheet
from emissions.models.reference import FactorEdition, ReportingYear
from emissions.models.report import FacilityDetails, Origin, Report, Status, Substance
from emissions.models.rows import (
    Attachment,
    EmissionSource,
    ManureAttachment,
    PollutantRow,
    Process,
    StoredFile,
    Throughput,
)

__all__ = [
    "Attachment",
    "DeviceList",
    "DeviceSheet",
    "EmissionSource",
    "FacilityDetails",
    "FactorEdition",
    "ManureAttachment",
    "Origin",
    "PollutantRow",
    "Process",
    "Report",
    "ReportingYear",
    "Status",
    "StoredFile",
    "Substance",
    "Throughput",
]
