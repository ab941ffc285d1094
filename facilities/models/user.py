from enum import Enum
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.exceptions import PermissionDenied
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from aer.core.messages import Message
from aer.language import ENGLISH


class StaffRole(models.TextChoices):
    AUDITOR = "auditor", Message("Auditor")
    CASHIER = "cashier", Message("Cashier")
    REVIEWER = "reviewer", Message("Reviewer")
    ADMINISTRATOR = "administrator", Message("Administrator")


class Duty(Enum):
    """What staff may change, and the roles that may. Looking takes no duty."""

    RECORD_MONEY = "record money", (StaffRole.CASHIER, StaffRole.REVIEWER, StaffRole.ADMINISTRATOR)
    REVIEW = "do a reviewer's work", (StaffRole.REVIEWER, StaffRole.ADMINISTRATOR)
    KEEP_REGISTER = "change the register", (StaffRole.REVIEWER, StaffRole.ADMINISTRATOR)
    ADMINISTER = "administer the site", (StaffRole.ADMINISTRATOR,)

    def __init__(self, work: str, roles: tuple[StaffRole, ...]) -> None:
        self.work, self.roles = work, roles


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.strip().lower(), **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, staff_role=StaffRole.ADMINISTRATOR, **fields)

    def administrators(self) -> models.QuerySet["User"]:
        return self.filter(is_active=True, staff_role=StaffRole.ADMINISTRATOR)

    def who_may(self, duty: Duty) -> models.QuerySet["User"]:
        return self.filter(is_active=True, staff_role__in=duty.roles)

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)
    name = models.CharField(_("full name"), max_length=120)
    staff_role = models.CharField(max_length=20, choices=StaffRole, blank=True)
    is_active = models.BooleanField(default=True)
    date_joined = models.DateTimeField(default=timezone.now)
    language = models.CharField(max_length=10, blank=True, help_text="As the person chose it.")
    browser_language = models.CharField(max_length=10, blank=True, help_text="At the last sign-in.")

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name", "email"]
        constraints = [models.UniqueConstraint(Lower("email"), name="one_user_per_email")]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def name_and_email(self) -> str:
        """For the log, where a name alone could be anyone's."""
        return f"{self.name} ({self.email})"

    @property
    def fixed_language(self) -> str:
        """Nothing for one whose pages follow their browser."""
        return ENGLISH if self.is_district_staff else self.language

    @property
    def is_district_staff(self) -> bool:
        """May look at everything. Changing anything takes a Duty."""
        return bool(self.staff_role)

    @property
    def may_record_money(self) -> bool:
        return self.may(Duty.RECORD_MONEY)

    @property
    def may_review(self) -> bool:
        return self.may(Duty.REVIEW)

    @property
    def may_keep_register(self) -> bool:
        return self.may(Duty.KEEP_REGISTER)

    @property
    def is_administrator(self) -> bool:
        return self.may(Duty.ADMINISTER)

    def may(self, duty: Duty) -> bool:
        return self.staff_role in duty.roles

    def require(self, duty: Duty) -> None:
        if not self.is_district_staff:
            raise PermissionDenied(Message("Only district staff can do this."))
        if not self.may(duty):
            raise PermissionDenied(f"A district {self.staff_role} cannot {duty.work}.")
