"""The changes by which farms are written to and enrolled, and what they need of the world."""

from datetime import timedelta

from django.utils import timezone

from facilities.models import Duty
from letters import mailings
from letters.models import Mailing


def write_to(w):
    letters = [mailings.Letter(w.farm, {})]
    return mailings.start_mailing(
        "Letters", "kit/form_actions.html", letters, duty=Duty.REVIEW, by=w.deputy
    )


def add_enrolling(w):
    w.mailing, old = write_to(w), write_to(w)
    Mailing.objects.filter(pk=old.pk).update(asked_at=timezone.now() - timedelta(days=90))


ENROLLING = {
    "start a mailing": write_to,
    "print a mailing": lambda w: mailings.print_mailing.call(w.mailing.pk),
    "retry a mailing": lambda w: mailings.retry_mailing(w.mailing),
    "delete letters": lambda w: mailings.delete_letters(w.mailing, by=w.deputy),
    "clear out letters": lambda w: mailings.clear_old_letters.call(),
}
