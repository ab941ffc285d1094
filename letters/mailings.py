"""Letters for window envelopes, which the worker makes into one PDF.

    mailing = start_mailing(title, "app/letter.html", letters, duty=Duty.KEEP_REGISTER, by=user)
    return redirect(mailing)

The template is a letter's body. It gets the letter's `context`, and `agency`. It is in English, but
for each `<section lang="es">`: no other element's language reaches a screen reader.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from aer.core.errors import Refused
from aer.locks import lock, lock_row
from aer.pdf import render_pdf
from facilities.jobs import daily
from facilities.models import Agency, Duty, Facility, LogEntry, User
from letters.addresses import postal_address
from letters.encryption import decrypt, encrypt
from letters.models import KEPT_FOR, Mailing, MailingFile

# A layout holds all its pages in memory, so the letters are laid out a few at a time.
LETTERS_AT_ONCE = 25


class Letter(NamedTuple):
    """`context` is stored as JSON until the letter is printed."""

    facility: Facility
    context: Mapping[str, Any]


@transaction.atomic
def start_mailing(
    title: str, template: str, letters: Sequence[Letter], *, duty: Duty, by: User
) -> Mailing:
    """Only staff with `duty` can read the letters."""
    by.require(duty)
    if not letters:
        raise Refused("There is no letter to make.")
    addressed = []
    for facility, context in letters:
        if not (address := postal_address(facility)):
            raise Refused(f"{facility} has no address to send a letter to.")
        addressed.append({"to": address, "context": context})
    mailing = Mailing.objects.create(
        title=title, template=template, duty=duty.name, asked_by=by, total=len(letters)
    )
    MailingFile.objects.create(mailing=mailing, sealed=encrypt(json.dumps(addressed).encode()))
    _queue(mailing)
    return mailing


@transaction.atomic
def retry_mailing(mailing: Mailing) -> None:
    mailing = lock_row(Mailing.objects.all(), pk=mailing.pk)
    if is_kept(mailing) and not (mailing.finished_at or is_being_made(mailing)):
        _queue(mailing)


@transaction.atomic
def delete_letters(mailing: Mailing, *, by: User) -> None:
    """Stops a PDF that is still being made."""
    lock(Mailing.objects.filter(pk=mailing.pk))
    deleted, _ = MailingFile.objects.filter(mailing=mailing).delete()
    if deleted:
        _log(mailing, by, "Deleted")


def download_letters(mailing: Mailing, *, by: User) -> bytes:
    content = _content(mailing) if mailing.finished_at else None
    if content is None:
        raise Refused("These letters are not ready, or are no longer kept.")
    _log(mailing, by, "Downloaded")
    return content


def is_kept(mailing: Mailing) -> bool:
    return _file(mailing).exists()


def is_being_made(mailing: Mailing) -> bool:
    alive = (TaskResultStatus.READY, TaskResultStatus.RUNNING)
    job = DBTaskResult.objects.filter(pk=mailing.job_id, status__in=alive)
    return mailing.finished_at is None and job.exists()


@task(priority=-5)
def print_mailing(mailing_pk: int) -> None:
    """Each run starts afresh, and only its last step makes the PDF downloadable."""
    from letters.pdf_merging import PdfMerger  # No web process needs it.

    mailing = Mailing.objects.get(pk=mailing_pk)
    wanted = Mailing.objects.filter(pk=mailing_pk, finished_at=None, file__isnull=False)
    if not (content := _content(mailing)) or not wanted.exists():
        return
    letters, whole = json.loads(content), PdfMerger()
    for done in range(0, len(letters), LETTERS_AT_ONCE):
        if not wanted.update(done=done):
            return
        whole.bind(_lay_out(mailing, letters[done : done + LETTERS_AT_ONCE]))
    sealed = encrypt(whole.finish())
    with transaction.atomic():
        if wanted.update(done=len(letters), pages=whole.pages, finished_at=timezone.now()):
            MailingFile.objects.filter(mailing=mailing).update(sealed=sealed)


@daily
@task()
def clear_old_letters() -> None:
    MailingFile.objects.filter(mailing__asked_at__lt=timezone.now() - KEPT_FOR).delete()


def _lay_out(mailing: Mailing, letters: Sequence[Mapping[str, Any]]) -> bytes:
    agency = Agency.current()
    pages = [
        (letter["to"], render_to_string(mailing.template, {"agency": agency, **letter["context"]}))
        for letter in letters
    ]
    context = {"mailing": mailing, "agency": agency, "letters": pages}
    return render_pdf("letters/paper.html", context, "css/letters.css")


def _queue(mailing: Mailing) -> None:
    mailing.job_id = print_mailing.enqueue(mailing.pk).id
    mailing.save(update_fields=["job_id"])


def _file(mailing: Mailing) -> QuerySet[MailingFile]:
    files = MailingFile.objects.filter(mailing=mailing)
    return files if mailing.kept_until > timezone.now() else files.none()


def _content(mailing: Mailing) -> bytes | None:
    file = _file(mailing).first()
    return decrypt(file.sealed) if file else None


def _log(mailing: Mailing, by: User, did: str) -> None:
    text = f"{did} the PDF of mailing {mailing.pk}: {mailing}."
    LogEntry.objects.create(user=by, text=text, internal=True)
