"""A draft edition's life: started, revised, then published or discarded."""

from collections.abc import Callable, Collection

from django.db import IntegrityError, transaction

from aer.core.errors import Refused
from aer.locks import lock, lock_row
from district.core.added_classes import classes_without_factors
from district.core.differences import edition_differences
from district.core.factors import uncited_changes, usable
from district.forms import digest
from district.models import EditionDraft
from district.program.changes import rescreen_board_counts
from emissions.core.editions import Activity, AddedClass, Edition
from emissions.models import FactorEdition, ReportingYear
from facilities.models import LogEntry, User
from forms_reports.filing.assessment import mark_years


@transaction.atomic
def start_draft(edition: Edition, based_on: FactorEdition, user: User) -> EditionDraft:
    """A second click finds the draft that the first one made."""
    lock(FactorEdition.objects.filter(pk=based_on.pk))
    fields = {"based_on": based_on, "document": usable(edition).model_dump_json()}
    if same := EditionDraft.objects.filter(**fields).first():
        return same
    LogEntry.objects.create(user=user, text=f"Started the draft factor edition “{edition.name}”")
    return EditionDraft.objects.create(**fields, started_by=user)


@transaction.atomic
def revise_draft(
    draft: EditionDraft, revise: Callable[[Edition], Edition], what: str, user: User
) -> None:
    """`revise` is given the draft as it stands under the lock, and may refuse."""
    draft = _locked(draft)
    revised = usable(revise(draft.data))
    if revised != draft.data:
        draft.document = revised.model_dump_json()
        draft.save(update_fields=["document"])
        LogEntry.objects.create(user=user, text=f"{what}, in the draft edition “{revised.name}”")


@transaction.atomic
def discard_draft(draft: EditionDraft, user: User) -> None:
    if EditionDraft.objects.filter(pk=draft.pk).delete()[0]:
        LogEntry.objects.create(user=user, text=f"Discarded the draft factor edition “{draft}”")


@transaction.atomic
def publish_draft(
    draft: EditionDraft, previewed: str, years: Collection[ReportingYear], user: User
) -> FactorEdition:
    """`previewed` is the digest of the document that the preview showed."""
    draft = _locked(draft)
    if digest(draft.document) != previewed:
        raise Refused("The draft changed after your preview. Look again before you publish.")
    if problems := obstacles(draft):
        raise Refused(" ".join(problems))
    try:
        with transaction.atomic():
            edition = FactorEdition.objects.create(key=draft.data.key, document=draft.document)
    except IntegrityError:
        raise Refused("Another edition has just taken this key. Rename the draft.") from None
    if len(lock(ReportingYear.objects.filter(pk__in=[year.pk for year in years]))) < len(years):
        raise Refused("One of these years has been removed. Look again before you publish.")
    for year in years:
        year.edition = edition
        year.save(update_fields=["edition"])
        rescreen_board_counts(year)
    mark_years([year.key for year in years])
    used = ", ".join(year.key for year in years) or "no year yet"
    LogEntry.objects.create(user=user, text=f"Published the factor edition “{edition}” for {used}")
    draft.delete()
    return edition


def obstacles(draft: EditionDraft) -> list[str]:
    """What must be mended before the draft can be published."""
    old, new = draft.based_on.data, draft.data
    problems = [
        f"The {what} changed, but still has the old figure's source."
        for what in uncited_changes(old, new)
    ]
    problems += [
        f"No activity counts {animals.label.lower()}. Add one, or remove the class."
        for animals in classes_without_factors(new)
    ]
    problems += [
        f"{activity} has no factors, so these animals would count as zero. Enter its factors."
        for activity in new.activities
        if activity.counts_animals and not activity.factors
    ]
    published = [edition.data for edition in FactorEdition.objects.all()]
    if any(new.key == other.key or new.name == other.name for other in published):
        problems.append("A published edition has this key or name. Rename the draft.")
    if not edition_differences(old, new):
        problems.append(f"Nothing differs from the {old.name} yet.")
    return problems


def with_activity(edition: Edition, activity: Activity) -> Edition:
    if not edition.activity(activity.code):
        return edition.but(activities=(*edition.activities, activity))
    replaced = (activity if old.code == activity.code else old for old in edition.activities)
    return edition.but(activities=tuple(replaced))


def with_activity_back(edition: Edition, activity: Activity, old: Edition) -> Edition:
    """Any class that was removed with it comes back too."""
    for added in old.added_classes:
        if added.key in activity.animal_classes and not edition.added_class(added.key):
            edition = with_class(edition, added)
    return with_activity(edition, activity)


def without_activity(edition: Edition, code: str) -> Edition:
    return edition.but(activities=tuple(a for a in edition.activities if a.code != code))


def with_class(edition: Edition, added: AddedClass) -> Edition:
    classes = {each.key: each for each in (*edition.added_classes, added)}
    return edition.but(added_classes=tuple(classes.values()))


def without_class(edition: Edition, key: str) -> Edition:
    """The activities that cover no other animals go with it."""
    activities = tuple(
        activity.but(
            animal_classes=tuple(each for each in activity.animal_classes if each != key),
            scc_by_class={each: scc for each, scc in activity.scc_by_class.items() if each != key},
        )
        for activity in edition.activities
        if activity.animal_classes != (key,)
    )
    kept = tuple(added for added in edition.added_classes if added.key != key)
    return edition.but(added_classes=kept, activities=activities)


def _locked(draft: EditionDraft) -> EditionDraft:
    try:
        return lock_row(EditionDraft.objects.all(), pk=draft.pk)
    except EditionDraft.DoesNotExist:
        raise Refused("This draft has been published or discarded.") from None
