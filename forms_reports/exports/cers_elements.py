"""The XML pieces that every part of a CERS file is made of."""

import re
from collections.abc import Iterator
from decimal import Decimal

from lxml import etree

from aer.core.decimals import round_to
from aer.core.documents import printable
from forms_reports.core.epa_codes import RULES

Element = etree._Element

# Starts each of EPA's comment fields in which AER owns up to something that no one reported.
ASSUMED = "Assumed: "
WGS_84 = "003"


def element(tag: str, text: str) -> Element:
    """Text that is longer than EPA keeps is cut short."""
    node, text = etree.Element(tag), printable(text)
    longest = RULES.longest.get(tag, len(text))
    node.text = text if len(text) <= longest else f"{text[: longest - 3]}..."
    return node


def group(tag: str, *children: Element | None) -> Element:
    node = etree.Element(tag)
    node.extend(child for child in children if child is not None)
    return node


def optional(**values: object) -> Iterator[Element]:
    """An element for each value that is not blank. Zero is not blank."""
    for tag, value in values.items():
        if value is not None and value != "":
            yield element(tag, f"{value:f}" if isinstance(value, Decimal) else str(value))


def omission_comment(text: str) -> Element:
    """A comment cannot hold two hyphens together."""
    return etree.Comment(f" {re.sub('-+', '-', printable(text))} ")


def coordinates(tag: str, latitude: Decimal | None, longitude: Decimal | None) -> Element | None:
    if latitude is None or longitude is None:
        return None
    fields = optional(
        LatitudeMeasure=round_to(latitude, 6),  # The schema has room for six places.
        LongitudeMeasure=round_to(longitude, 6),
        HorizontalReferenceDatumCode=WGS_84,
        GeographicComment=f"{ASSUMED}coordinates are on the WGS 84 datum.",
    )
    return group(tag, *fields)


def serialized(node: Element) -> bytes:
    return etree.tostring(node, encoding="utf-8", pretty_print=True)
