from emissions.models import Report


def previous_report(report: Report) -> Report | None:
    """The facility's latest report for an earlier year."""
    earlier = Report.objects.of(report.facility).filter(year__starts__lt=report.year.starts)
    previous = earlier.select_related("year__edition").order_by("-year__starts").first()
    if previous and previous.facility_id == report.facility_id:
        previous.facility = report.facility
    return previous
