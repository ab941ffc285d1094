"""The two documents that EPA's inventory system takes, each in an Exchange Network envelope."""

from copy import deepcopy
from dataclasses import dataclass
from datetime import datetime
from enum import Enum
from uuid import uuid4

from lxml import etree

from forms_reports.exports.cers_elements import Element, element, group, optional, serialized

HEADER_NAMESPACE = "http://www.exchangenetwork.net/schema/header/2"


class DataCategory(Enum):
    """The inventory goes first: EPA takes pounds only for processes that it knows."""

    INVENTORY = "FacilityInventory"
    EMISSIONS = "Point"

    def part_of(self, site: Element) -> Element | None:
        """None for a site that has no place in this document."""
        site = deepcopy(site)
        if self is DataCategory.INVENTORY:
            etree.strip_elements(site, "ReportingPeriod")
            return site
        etree.strip_elements(site, "ReleasePoint", "ReleasePointApportionment")
        for unit in site.findall("EmissionsUnit"):
            for process in unit.findall("UnitEmissionsProcess"):
                if process.find("ReportingPeriod") is None:
                    unit.remove(process)
            if unit.find("UnitEmissionsProcess") is None:
                site.remove(unit)
        return None if site.find("EmissionsUnit") is None else site


@dataclass(frozen=True)
class Envelope:
    """Unless `is_production`, it is addressed to the QA environment, for a trial."""

    category: DataCategory
    author: str
    organization: str
    made_at: datetime
    is_production: bool = False

    def opening(self) -> bytes:
        properties = {
            "SubmissionType": "Production" if self.is_production else "QA",
            "DataCategory": self.category.value,
        }
        header = group(
            "Header",
            element("AuthorName", self.author),
            element("OrganizationName", self.organization),
            element("DocumentTitle", "EIS"),
            element("CreationDateTime", self.made_at.isoformat(timespec="seconds")),
            element("DataFlowName", "CERS_v2"),
            *(
                group("Property", *optional(PropertyName=name, PropertyValue=value))
                for name, value in properties.items()
            ),
        )
        document = f'<Document xmlns="{HEADER_NAMESPACE}" id="_{uuid4()}">\n'
        return document.encode() + serialized(header) + f'<Payload id="_{uuid4()}">\n'.encode()

    def closing(self) -> bytes:
        return b"</Payload>\n</Document>\n"
