"""What the report's pages refuse as it is typed, asked of a whole report at once.

A script's report is held to these. A file that a person loads is not: they mend it on the pages.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce

from django import forms
from django.core.exceptions import ValidationError

from aer.core.errors import BadInput
from aer.core.messages import Message
from aer.core.places import place_problems
from emissions.attachments import MAX_PER_ROW
from emissions.core.checks.completeness import MOST_HOURS
from emissions.core.report import FacilityData, ReportData
from emissions.core.terms import EQUIPMENT_TYPES, FacilityStatus
from emissions.writing import PROFILE_FIELDS
from facilities.contact_fields import PROFILE_FIELD_CLASSES, ExtensionField, PhoneField
from facilities.models import Facility

LONGEST_EXPLANATION = 2000
LONGEST_PERSON_DETAIL = 120
PERSON_FIELD_CLASSES: dict[str, type[forms.CharField]] = {
    "phone": PhoneField,
    "extension": ExtensionField,
    "fax": PhoneField,
    "email": forms.EmailField,
}


def equipment_type_problem(kind: str, category: str) -> str:
    home = next((each for each, kinds in EQUIPMENT_TYPES.items() if kind in kinds), None)
    if home is None or home == category:
        return ""
    return Message(
        "{kind} belongs under “{category}”. Change one of them.",
        kind=Message(kind),
        category=home.label,
    )


def substance_problem(produced_lb: object, used_lb: object) -> str:
    if produced_lb is None and used_lb is None:
        return Message("Enter the pounds produced, the pounds used, or both.")
    return ""


def status_problem(state: FacilityStatus, since: object) -> str:
    if state is FacilityStatus.OPERATING or since:
        return ""
    return {
        FacilityStatus.SHUT_DOWN: Message("Enter the date on which it was shut down."),
        FacilityStatus.SOLD: Message("Enter the date on which it was sold."),
        FacilityStatus.RENAMED: Message("Enter the date on which it was renamed."),
    }[state]


def require_valid_entries(data: ReportData, saved: ReportData) -> None:
    """As on the pages, a wrong value that is `saved` already blocks no other change."""
    known = {
        place: problem for place, problem in _problems(saved) if not _is_retyped(place, data, saved)
    }
    if new := [f"{at}: {problem}" for at, problem in _problems(data) if known.get(at) != problem]:
        raise BadInput(*new)


def _is_retyped(place: str, data: ReportData, saved: ReportData) -> bool:
    path = place.split(".")
    if path[0] not in ("facility", "signer", "preparer"):
        return False
    return reduce(getattr, path, data) != reduce(getattr, path, saved)


def _problems(data: ReportData) -> Iterator[tuple[str, str]]:
    found = (*_facility(data.facility), *_people(data), *_rows(data))
    return ((place, problem) for place, problem in found if problem)


def _facility(facility: FacilityData) -> Iterator[tuple[str, str]]:
    fields = forms.fields_for_model(Facility, PROFILE_FIELDS, field_classes=PROFILE_FIELD_CLASSES)
    validators = {column.name: column.validators for column in Facility._meta.fields}
    for name, field in fields.items():
        if isinstance(value := getattr(facility, name), str) and value:
            yield f"facility.{name}", _refusal(field, value, validators[name])
        elif name in MOST_HOURS and value and value > MOST_HOURS[name]:
            yield (
                f"facility.{name}",
                Message("This cannot be more than {most}.", most=MOST_HOURS[name]),
            )
    for name, problem in place_problems(facility.latitude, facility.longitude).items():
        yield f"facility.{name}", problem
    if "name" in facility.model_fields_set and not facility.name.strip():
        yield "facility.name", Message("Enter the facility's name.")


def _people(data: ReportData) -> Iterator[tuple[str, str]]:
    for person in ("signer", "preparer"):
        for part, value in getattr(data, person):
            kind = PERSON_FIELD_CLASSES.get(part, forms.CharField)
            field = kind(max_length=LONGEST_PERSON_DETAIL, required=False)
            yield f"{person}.{part}", _refusal(field, value)


def _rows(data: ReportData) -> Iterator[tuple[str, str]]:
    yield "status.since", status_problem(data.status.state, data.status.since)
    for s, source in enumerate(data.sources):
        if source.category:
            problem = equipment_type_problem(source.equipment_type, source.category)
            yield f"sources[{s}].equipment_type", problem
        for p, process in enumerate(source.processes):
            for r, row in enumerate(process.pollutants):
                place = f"sources[{s}].processes[{p}].pollutants[{r}].attachments"
                yield place, attachments_problem(len(row.attachments))
    for kind, evidence in data.manure_evidence.items():
        yield f"manure_evidence.{kind}.attachments", attachments_problem(len(evidence.attachments))
    for s, substance in enumerate(data.substances):
        yield (
            f"substances[{s}].used_lb",
            substance_problem(substance.produced_lb, substance.used_lb),
        )
    for key, text in data.explanations.items():
        if len(text) > LONGEST_EXPLANATION:
            yield (
                f"explanations.{key}",
                Message("Keep it to {most} characters.", most=LONGEST_EXPLANATION),
            )


def attachments_problem(count: int) -> str:
    if count <= MAX_PER_ROW:
        return ""
    return Message("Attach at most {most} files here.", most=MAX_PER_ROW)


def _refusal(
    field: forms.Field, value: str, validators: Sequence[Callable[[str], None]] = ()
) -> str:
    try:
        field.clean(value)
        for validate in validators:
            validate(value)
    except ValidationError as error:
        return error.messages[0]
    return ""
