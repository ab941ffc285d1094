"""A picture that stands for the scan of a posted report."""

from datetime import date
from io import BytesIO

from PIL import Image, ImageDraw

from aer.core.decimals import figure
from emissions.core.report import ReportData
from forms_reports.core.wording import day_text


def scan_of(data: ReportData, signer: str, postmark: date) -> tuple[str, bytes]:
    lines = [
        "AN INVENTED PAPER REPORT",
        f"{data.facility.name}, ID {data.facility.id}, {data.year}",
        "",
        *(
            f"{source.name}, activity {process.activity}: {figure(process.throughput or 0)}"
            for source, process in data.processes()
        ),
        "",
        f"Signed: {signer}",
        f"Postmarked: {day_text(postmark)}",
    ]
    page, content = Image.new("L", (850, 1100), "white"), BytesIO()
    ImageDraw.Draw(page).multiline_text((70, 70), "\n".join(lines), font_size=24, spacing=14)
    page.save(content, "PNG")
    return "example scan.png", content.getvalue()
