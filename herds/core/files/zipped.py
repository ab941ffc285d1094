"""Surveying xlsx and ods workbooks, which are XML in a zip."""

import io
import posixpath
from collections.abc import Iterator
from itertools import product
from typing import Any
from zipfile import BadZipFile, ZipFile

from lxml import etree
from xlsxwriter.utility import xl_cell_to_rowcol

from aer.core.errors import BadInput
from aer.core.messages import Message
from herds.core.files.survey import (
    BUILT_IN_SIGNS,
    UNCALCULATED,
    Survey,
    require_unpacked_size,
    sign_in,
)

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ODS_SIGNS = {"currency": "$", "percentage": "%"}
_TRUE = ("1", "true")


def survey_zip(content: bytes) -> list[Survey]:
    with ZipFile(io.BytesIO(content)) as archive:
        require_unpacked_size(sum(member.file_size for member in archive.infolist()))
        if archive.testzip():  # A part that is longer than it claims fails its checksum.
            raise BadZipFile
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            return list(_xlsx_sheets(archive))
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
            return list(_ods_sheets(archive))
    raise BadInput(
        Message(
            "The file is a zip archive or a document, not an xlsx or ods workbook. "
            "Save the table as CSV, xlsx, xls or ods."
        )
    )


def _elements(archive: ZipFile, name: str, *tags: str) -> Iterator[Any]:
    """Each is dropped once it has been seen, so memory does not grow with the sheet."""
    with archive.open(name) as part:
        for _, element in etree.iterparse(part, tag=tags, resolve_entities=False):
            yield element
            element.clear()


def _xlsx_sheets(archive: ZipFile) -> Iterator[Survey]:
    parts = {
        link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/")
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "{*}Relationship")
    }
    lengths = [
        sum(map(len, text.itertext()))
        for name in archive.namelist()
        if name.lower() == "xl/sharedstrings.xml"
        for text in _elements(archive, name, "{*}si")
    ]
    signs = _xlsx_signs(archive)
    for sheet in _elements(archive, "xl/workbook.xml", "{*}sheet"):
        link = "".join(value for key, value in sheet.items() if key.endswith("}id"))
        yield _xlsx_sheet(archive, parts[link], lengths, signs)


def _xlsx_signs(archive: ZipFile) -> dict[str, str]:
    """By the number of each cell style that has one."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    of_format = {str(key): sign for key, sign in BUILT_IN_SIGNS.items()}
    formats = []
    for element in _elements(archive, "xl/styles.xml", "{*}numFmt", "{*}xf"):
        parent = etree.QName(element.getparent()).localname
        if parent == "numFmts":
            of_format[element.get("numFmtId")] = sign_in(element.get("formatCode", ""))
        elif parent == "cellXfs":
            formats.append(element.get("numFmtId"))
    return {str(style): sign for style, key in enumerate(formats) if (sign := of_format.get(key))}


def _xlsx_sheet(archive: ZipFile, name: str, lengths: list[int], signs: dict[str, str]) -> Survey:
    survey, number = Survey(), 0
    for row in _elements(archive, name, "{*}row", "{*}col"):
        is_hidden = row.get("hidden") in _TRUE
        if row.tag.endswith("col"):
            if is_hidden:
                survey.hide_columns(int(row.get("min", 1)) - 1, int(row.get("max", 0)) - 1)
            continue
        number = int(row.get("r", number + 1))
        if is_hidden and len(row):
            survey.hidden_rows.add(number - 1)
        for position, cell in enumerate(row):
            if not len(cell):
                continue
            reference, kind = cell.get("r"), cell.get("t")
            place = xl_cell_to_rowcol(reference) if reference else (number - 1, position)
            if kind == "s":
                survey.characters += lengths[int(cell[-1].text)]
            elif kind == "e":
                survey.errors[place] = cell.findtext("{*}v") or "#VALUE!"
            elif kind != "str" and cell[0].tag.endswith("}f") and not cell.findtext("{*}v"):
                survey.errors[place] = UNCALCULATED
            elif signs and kind in (None, "n") and (sign := signs.get(cell.get("s"))):
                survey.signs[place] = sign
            if place[0] >= survey.rows or place[1] >= survey.columns:
                survey.reach(*place)
    return survey


def _ods_sheets(archive: ZipFile) -> Iterator[Survey]:
    survey, top, columns = Survey(), 0, 0
    tags = (f"{_TABLE}table-row", f"{_TABLE}table-column", f"{_TABLE}table")
    for element in _elements(archive, "content.xml", *tags):
        if element.tag == f"{_TABLE}table":
            yield survey
            survey, top, columns = Survey(), 0, 0
            continue
        is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
        if element.tag == f"{_TABLE}table-column":
            first = columns
            columns += int(element.get(f"{_TABLE}number-columns-repeated", 1))
            if is_hidden:
                survey.hide_columns(first, columns - 1)
            continue
        height, left = int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
        for cell in element:
            width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            is_formula = cell.get(f"{_TABLE}formula") is not None
            has_value = cell.get(f"{_OFFICE}value-type") is not None
            if has_value or is_formula:
                text = "".join(cell.itertext())
                survey.characters += len(text) * height * width
                survey.reach(top + height - 1, left + width - 1)
                if is_hidden:
                    survey.hidden_rows.update(range(top, top + height))
                if sign := _ODS_SIGNS.get(cell.get(f"{_OFFICE}value-type")):
                    places = product(range(top, top + height), range(left, left + width))
                    survey.signs |= dict.fromkeys(places, sign)
                if cell.get(_CALC_TYPE) == "error" or not has_value:
                    survey.errors[top, left] = text or UNCALCULATED
                if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    survey.merged.append(((top, left), (top + span - 1, left)))
            left += width
        top += height
