from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from allauth.account.models import EmailAddress
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from aer.core.messages import Message
from district.demo import sign_ins
from district.demo.calendar import keep_in_season
from district.demo.deposits import record_a_deposit
from district.demo.enrolling import add_farms_to_enroll
from district.demo.farms import FARM_COUNT, Farm, with_pollutant
from district.demo.register import add_register_stories
from district.demo.stories import BY_POST, STEPS, Story, file_together, story_of
from emissions.core.report import ReportData
from emissions.models import Origin, Report, ReportingYear
from emissions.writing import create_reports
from facilities.mail import deliver
from facilities.models import (
    Agency,
    Facility,
    LogEntry,
    Membership,
    OutgoingMail,
    Role,
    StaffRole,
    User,
)
from herds.models import BoardCount
from inventory.demo import create_2023_inventory

FARMS = [Farm(number) for number in range(1, FARM_COUNT + 1)]
CONSULTED = range(2, 12)
YEARS = 3
# The illustrative schedule has no rate for nickel, so a report with it waits to be assessed.
UNPRICED = {
    "pollutant": "nickel",
    "factor": "0.002",
    "source": "other",
    "comment": "An invented figure.",
}


@transaction.atomic
def seed_demo() -> None:
    """Makes the district the first time. Later it only moves the season on."""
    with _without_mail():
        if Facility.objects.exists():
            keep_in_season(User.objects.filter(staff_role=StaffRole.ADMINISTRATOR)[0])
            return
        _create_agency()
        people = _create_people()
        facilities = _create_facilities(people)
        season = keep_in_season(people[sign_ins.ADMINISTRATOR])
        years = ReportingYear.objects.filter(starts__lte=season.starts)[:YEARS]
        for years_ago, year in reversed(list(enumerate(years))):
            _file_year(year, years_ago, facilities, people)
        signer, reviewer = people[sign_ins.signer_of(FARMS[-1].number)], people[sign_ins.REVIEWER]
        add_register_stories(season, signer, reviewer, _filing_time(season)[0])
        record_a_deposit(reviewer)
        create_2023_inventory(people[sign_ins.ADMINISTRATOR])
        add_farms_to_enroll(reviewer)


@contextmanager
def _without_mail() -> Iterator[None]:
    """Nobody is to be told of invented events."""
    queues = (
        OutgoingMail.objects.all(),
        DBTaskResult.objects.filter(task_path=deliver.module_path),
    )
    earlier = [list(queue.values_list("pk", flat=True)) for queue in queues]
    yield
    for queue, kept in zip(queues, earlier, strict=True):
        queue.exclude(pk__in=kept).delete()


def _create_agency() -> None:
    Agency(
        pk=1,
        name="Example Air District",
        address="1 Example Plaza\nExampleton, CA 92500",
        phone="951-555-0100",
        email="aer@example.org",
        payment_instructions="This is a demo: send no money. A district names its payee here.",
        payment_instructions_es="Demostración: no envíe dinero. Aquí se dice a quién pagar.",
        screening_contact_es="la oficina de permisos de Example Air District, 951-555-0199",
        screening_contact="Example Air District's permit desk, 951-555-0199",
    ).save()


def _create_people() -> dict[sign_ins.SignIn, User]:
    everyone = dict.fromkeys([*sign_ins.SIGN_INS, *(sign_ins.signer_of(f.number) for f in FARMS)])
    password = make_password(sign_ins.PASSWORD)  # Once, because hashing is slow on purpose.
    users = User.objects.bulk_create(
        User(email=one.email, name=one.name, staff_role=one.staff_role, password=password)
        for one in everyone
    )
    EmailAddress.objects.bulk_create(
        EmailAddress(user=user, email=user.email, verified=True, primary=True) for user in users
    )
    return dict(zip(everyone, users, strict=True))


def _create_facilities(people: dict[sign_ins.SignIn, User]) -> dict[Farm, Facility]:
    saved = Facility.objects.bulk_create(farm.facility() for farm in FARMS)
    facilities = dict(zip(FARMS, saved, strict=True))
    members = [(farm, sign_ins.signer_of(farm.number), Role.SIGNER) for farm in FARMS]
    members += [(Farm(number), sign_ins.CONSULTANT, Role.PREPARER) for number in CONSULTED]
    Membership.objects.bulk_create(
        Membership(facility=facilities[farm], user=people[person], role=role)
        for farm, person, role in members
    )
    return facilities


def _file_year(
    year: ReportingYear,
    years_ago: int,
    facilities: dict[Farm, Facility],
    people: dict[sign_ins.SignIn, User],
) -> None:
    BoardCount.objects.bulk_create(
        BoardCount.of(facilities[farm], year, farm.board_head(year.key))
        for farm in FARMS
        if farm.kind == "dairy"
    )
    opens, pace = _filing_time(year)
    stories = {farm: name for farm in FARMS if (name := story_of(farm.number, years_ago))}
    drafts = {
        farm: _draft(farm, facilities[farm], year, name, opens, with_files=not years_ago)
        for farm, name in stories.items()
    }
    create_reports(list(drafts.values()))
    told = {farm: _story(farm, drafts[farm][0], people, opens, pace) for farm in stories}
    started = Message("Started the {year} report")
    LogEntry.objects.bulk_create(story.entry(story.preparer, started) for story in told.values())
    # Earlier years' uneventful reports are filed together, which halves the wait for the demo.
    uneventful = [farm for farm, name in stories.items() if years_ago and name == "paid"]
    file_together([told.pop(farm) for farm in uneventful])
    for farm, story in told.items():
        story.tell(STEPS[stories[farm]])


def _story(
    farm: Farm,
    report: Report,
    people: dict[sign_ins.SignIn, User],
    opens: datetime,
    pace: timedelta,
) -> Story:
    signer = people[sign_ins.signer_of(farm.number)]
    preparer = people[sign_ins.CONSULTANT] if farm.number in CONSULTED else signer
    begins = opens + pace * (farm.number * 7 % FARM_COUNT) / 3
    return Story(report, signer, preparer, people[sign_ins.REVIEWER], begins, pace)


def _draft(
    farm: Farm,
    facility: Facility,
    year: ReportingYear,
    story: str,
    edited: datetime,
    with_files: bool,
) -> tuple[Report, ReportData]:
    data = farm.report(facility, year.key, year.edition.data, with_files=with_files)
    if story == "awaiting rates":
        data = with_pollutant(data, UNPRICED)
    if story == "imported" and farm.kind == "dairy":
        return Report(facility=facility, year=year, origin=Origin.WATER_BOARD), data
    typed_at = None if story in BY_POST.values() else edited
    return Report(facility=facility, year=year, edited_at=typed_at), data


def _filing_time(year: ReportingYear) -> tuple[datetime, timedelta]:
    """When stories may begin, and a pace at which the longest ends before now and on time."""
    opens, due = (
        timezone.make_aware(datetime.combine(day, time.min))
        for day in (year.ends + timedelta(days=1), year.due)
    )
    closes = min(due, timezone.localtime())
    opens = max(opens, closes - timedelta(days=60))
    return opens, (closes - opens) / 32
