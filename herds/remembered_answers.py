"""A district's or a consultant's answers, kept for their next file."""

from collections.abc import Iterable, Mapping

from facilities.models import User
from herds.core.reader import Layout, answers_within
from herds.core.words import squeezed
from herds.models import RememberedAnswer

LONGEST_KEY = 200


def with_remembered_answers(layout: Layout, user: User, year: str | int | None) -> Layout:
    """Only for what this file leaves open: an old answer never overrules a known heading."""
    stored = RememberedAnswer.objects.visible_to(user).values_list("key", "meaning")
    known = answers_within(dict(stored), layout.vocabulary)
    for wording in layout.mapping:
        known.pop(squeezed(wording), None)
    while known:
        recalled = {
            wording: known.pop(squeezed(wording))
            for wording in _open_wordings(layout, year)
            if squeezed(wording) in known
        }
        if not recalled:
            break
        layout = layout.with_mapping(layout.mapping | recalled)
    return layout


def remember_answers(
    user: User, before: Layout, mapping: Mapping[str, str], year: str | int | None
) -> None:
    """`before` is the file as it was read when the questions were put."""
    given = {squeezed(wording): meaning for wording, meaning in mapping.items()}
    asked = [*_open_wordings(before, year), *_open_wordings(before.without_mapping(), year)]
    keys = {squeezed(each): each for each in asked if 0 < len(squeezed(each)) <= LONGEST_KEY}
    RememberedAnswer.objects.visible_to(user).filter(key__in=keys).delete()
    owner = None if user.is_district_staff else user
    RememberedAnswer.objects.bulk_create(
        (
            RememberedAnswer(user=owner, key=key, wording=wording[:LONGEST_KEY], meaning=given[key])
            for key, wording in keys.items()
            if key in given
        ),
        ignore_conflicts=True,  # A colleague answered at the same moment.
    )


def forget_answer(user: User, key: str) -> None:
    """Files that were read by it keep their reading."""
    RememberedAnswer.objects.visible_to(user).filter(key=key).delete()


def _open_wordings(layout: Layout, year: str | int | None) -> Iterable[str]:
    """Those whose answers would hold for another file too."""
    remarks = layout.attempt(year, counts_required=False).remarks
    questions = (remarks.questions | remarks.answered).values()
    unplaced = [c.wording for c in layout.columns if c.has_title and c.samples and not c.meaning]
    return [*unplaced, *(question.key for question in questions if question.lasting)]
