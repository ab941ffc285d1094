"""Passing a report's details on to its facility, from which the next year's report starts."""

from collections.abc import Collection, Mapping

from emissions.models import Report
from facilities.models import Facility


def copy_to_facility(
    report: Report, details: Mapping[str, object], changed: Collection[str]
) -> None:
    """Only the latest year's report does, and the caller holds its lock.

    Details left as they were only fill the facility's blanks, so that they undo no correction by
    staff. What is replaced is kept, for `restore_facility`.
    """
    if Report.objects.of(report.facility).filter(year__starts__gt=report.year.starts).exists():
        return
    facility = Facility.objects.filter(pk=report.facility.survivor_id)
    today = facility.get().profile()
    changes = {
        name: value
        for name, value in details.items()
        if value != today[name] and (name in changed or today[name] in ("", None))
    }
    if changes:
        facility.update(**changes)
        stored = Report.objects.filter(pk=report.pk)
        replaced = stored.values_list("replaced_details", flat=True).get()
        for name, value in changes.items():
            original, given = replaced.get(name, (None, None))
            is_still_ours = name in replaced and given == _text(today[name])
            replaced[name] = (original if is_still_ours else _text(today[name]), _text(value))
        stored.update(replaced_details=replaced)


def restore_facility(report: Report) -> None:
    """Give the facility back the details that a draft replaced, unless they have changed since."""
    today = report.facility.survivor.profile()
    Facility.objects.filter(pk=report.facility.survivor_id).update(
        **{
            name: original
            for name, (original, given) in report.replaced_details.items()
            if given == _text(today[name])
        }
    )


def _text(value: object) -> str | None:
    return None if value is None else str(value)
