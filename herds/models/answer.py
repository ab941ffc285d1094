from typing import Self

from django.db import models
from django.db.models import Q

from facilities.models import User
from herds.core.headings import Meaning


class AnswerQuerySet(models.QuerySet["RememberedAnswer"]):
    def visible_to(self, user: User) -> Self:
        """Staff share the district's answers. Anyone else's are theirs alone."""
        return self.filter(user=None if user.is_district_staff else user)


class RememberedAnswer(models.Model):
    """What a wording was said to mean, so that the next file need not ask again."""

    user = models.ForeignKey(
        User, models.CASCADE, null=True, related_name="+", help_text="Empty for the district's."
    )
    key = models.CharField(max_length=200, help_text="The wording's letters and digits.")
    wording = models.CharField(max_length=200, default="", help_text="As a file spelled it.")
    meaning = models.CharField(max_length=40)

    objects = AnswerQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_user_and_wording"),
            models.UniqueConstraint(
                fields=["key"], condition=Q(user=None), name="one_district_answer_per_wording"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.key}={self.meaning}"

    @property
    def label(self) -> str:
        return Meaning(self.meaning).label
