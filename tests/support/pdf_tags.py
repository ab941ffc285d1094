"""Reading a PDF as a screen reader does: by its structure tree."""

import io
import re
import shutil
import subprocess

from pypdf import PdfReader


def tags_of(element):
    """Depth first, which is the reading order."""
    yield element
    kids = element["/K"]
    for kid in kids if isinstance(kids, list) else [kids]:
        if isinstance(kid := kid.get_object(), dict) and "/S" in kid:
            yield from tags_of(kid)


def assert_accessible(content, name=""):
    pdf = PdfReader(io.BytesIO(content))
    catalog = pdf.root_object
    claims = catalog["/Metadata"].get_data().decode()
    assert all(claim in claims for claim in ('pdfuaid:part="1"', 'pdfaid:part="2"')), name
    assert pdf.xmp_metadata.dc_title["x-default"].strip(), name
    assert pdf.metadata.title == pdf.xmp_metadata.dc_title["x-default"], name
    assert catalog["/Lang"] in ("en", "es"), name
    assert pdf.outline, name

    tags = list(tags_of(catalog["/StructTreeRoot"]))[1:]
    levels = [int(tag["/S"][2]) for tag in tags if re.fullmatch(r"/H[1-6]", tag["/S"])]
    assert levels, name
    assert all(now <= before + 1 for before, now in zip([0, *levels], levels, strict=False)), name
    assert all(tag.get("/Alt") for tag in tags if tag["/S"] == "/Figure"), name
    for table in (tag for tag in tags if tag["/S"] == "/Table"):
        assert any(tag["/S"] == "/TH" for tag in tags_of(table)), name
    read = [pdf.get_page_number(tag["/Pg"]) for tag in tags if tag["/S"] == "/H1"]
    assert read == sorted(read), name


def verapdf_faults(paths):
    """Nothing where veraPDF is not installed."""
    if not shutil.which("verapdf"):
        return []
    runs = (
        subprocess.run(
            ["verapdf", "--format", "text", "-v", "-f", standard, *paths],
            capture_output=True,
            text=True,
        )
        for standard in ("ua1", "2a")
    )
    return [run.stdout + run.stderr for run in runs if run.stdout.count("PASS ") != len(paths)]
