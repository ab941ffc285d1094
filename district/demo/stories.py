"""What happens to each demo report after it is started, through the same moves as a real one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from uuid import uuid4

from django.db.models import F

from aer.core.decimals import ZERO, round_to
from aer.core.messages import Message
from district.demo.scans import scan_of
from emissions.models import Report, Throughput
from emissions.reading import WITH_HEADINGS, report_data, reports_data
from emissions.writing import replace_contents
from facilities.models import LogEntry, User
from forms_reports.filing import amending, ledger, relief, review, signing
from forms_reports.filing.audits import issue_assessment
from forms_reports.filing.bulk import DraftToFile, file_in_bulk
from forms_reports.filing.tallies import rebuild_tallies
from forms_reports.models import Filing, Payment, PaymentKind
from forms_reports.paper.entering import enter_paper
from forms_reports.paper.keying import MailedReport, start_keying


@dataclass
class Story:
    """Each step happens one `pace` after the one before."""

    report: Report
    signer: User
    preparer: User
    reviewer: User
    at: datetime
    pace: timedelta
    version: int = 0

    @property
    def check_number(self) -> str:
        return str(1000 + self.report.pk)

    def tell(self, steps: Sequence["Step"]) -> None:
        for step in steps:
            self.at += self.pace
            step(self)

    def entry(self, user: User, done: Message) -> LogEntry:
        text = Message(done, year=self.report.year_id)
        return LogEntry(at=self.at, user=user, facility=self.report.facility, text=text)


Step = Callable[[Story], None]


def mark_ready(story: Story) -> None:
    signing.mark_ready(story.report, story.preparer, at=story.at)


def sign(story: Story) -> None:
    signed = signing.submit_report(story.report, story.signer, at=story.at, make_pdf=False)
    story.version = signed.version


def come_by_post(story: Story) -> None:
    """The administrator keys it in, so that the reviewer can accept it."""
    report, clerk = story.report, User.objects.administrators()[0]
    data, name, postmark = report_data(report), story.signer.name, story.at.date()
    posted = MailedReport(postmark, name, scan_of(data, name, postmark))
    keyed = start_keying(report.facility, report.year, clerk, posted, at=story.at)
    replace_contents([(keyed, data)])


def enter(story: Story) -> None:
    clerk = User.objects.administrators()[0]
    story.version = enter_paper(story.report, clerk, at=story.at, make_pdf=False).version


def miss_the_deadline(story: Story) -> None:
    due = story.report.year.due
    story.at = story.at.replace(due.year, due.month, due.day) + timedelta(story.report.pk % 45 + 2)


def take_up(story: Story) -> None:
    review.start_review(story.report, story.reviewer, at=story.at)
    note = "Left a message with the farm about its manure hauling records."
    review.add_comment(story.report, story.reviewer, note, internal=True, at=story.at)


def send_back(story: Story) -> None:
    report, reviewer = story.report, story.reviewer
    comment = "This looks like the count on one day. Enter the average for the year."
    review.add_comment(report, reviewer, comment, reference="ES1-P1", at=story.at)
    review.return_report(report, reviewer, story.version, "Please check the count.", at=story.at)


def accept(story: Story) -> None:
    review.accept_report(story.report, story.reviewer, story.version, at=story.at)


def amend(story: Story) -> None:
    reason = "We recounted the herd from the monthly records."
    amending.start_amendment(story.report, story.signer, reason, at=story.at)


def recount(share: str) -> Step:
    def step(story: Story) -> None:
        herd = Throughput.objects.get(
            process__source__report=story.report, process__source__number=1, process__number=1
        )
        herd.amount = round_to(herd.amount * Decimal(share), 0)
        herd.save()
        story.entry(story.preparer, Message("Changed the herd in the {year} report")).save()

    return step


def pay(share: str = "1") -> Step:
    def step(story: Story) -> None:
        if amount := round_to(ledger.balance(story.report).owed * Decimal(share), 2):
            ledger.record_payment(
                story.report, story.reviewer, amount, check_number=story.check_number, at=story.at
            )

    return step


def extend(story: Story) -> None:
    report, reason = story.report, "A flood closed the road to the farm."
    due = report.year.due + timedelta(30)
    relief.grant_extension(report.facility, report.year, story.reviewer, due, reason, at=story.at)


def waive(story: Story) -> None:
    administrator, reason = User.objects.administrators()[0], "Its first late report."
    if ledger.balance(story.report).surcharge:
        relief.waive_surcharge(story.report, administrator, None, reason, at=story.at)


def audit(story: Story) -> None:
    data = Filing.objects.get(report=story.report).statement.report
    herd, *other_sources = data.sources
    first, *others = herd.processes
    counted = first.but(throughput=round_to((first.throughput or ZERO) * Decimal("1.2"), 0))
    found = data.but(sources=(herd.but(processes=(counted, *others)), *other_sources))
    reason = "The farm's own monthly records give a larger herd."
    issue_assessment(story.report, story.reviewer, found, reason, at=story.at)


def file_together(stories: Sequence[Story]) -> None:
    """Sign, accept and pay in full, in a few queries. The reports have no attachments."""
    saved = Report.objects.select_related(*WITH_HEADINGS).in_bulk([s.report.pk for s in stories])
    reports = [saved[story.report.pk] for story in stories]
    file_in_bulk(
        [
            DraftToFile(report, data, story.signer, story.at, accepted_by=story.reviewer)
            for story, report, data in zip(stories, reports, reports_data(reports), strict=True)
        ]
    )
    filings = Filing.objects.filter(report__in=reports)
    fees = dict(filings.values_list("pk", "fee"))
    Payment.objects.bulk_create(
        Payment(
            report=story.report,
            kind=PaymentKind.PAYMENT,
            amount=fees[story.report.pk],
            check_number=story.check_number,
            received_on=story.at.date(),
            recorded_by=story.reviewer,
            recorded_at=story.at,
            token=uuid4(),
        )
        for story in stories
        if fees[story.report.pk]
    )
    filings.update(paid=F("fee"), balance=F("surcharge"))
    rebuild_tallies()
    LogEntry.objects.bulk_create(
        story.entry(user, done)
        for story in stories
        for user, done in (
            (story.signer, Message("Signed and submitted the {year} report")),
            (story.reviewer, Message("Accepted the {year} report")),
        )
    )


PAID = (sign, accept, pay())
STEPS: dict[str, tuple[Step, ...]] = {
    "draft": (),
    "imported": (),
    "ready": (mark_ready,),
    "submitted": (sign,),
    "grown": (recount("1.45"), sign),
    "prepared": (mark_ready, sign, pay()),
    "awaiting rates": (sign,),
    "under review": (sign, take_up),
    "returned": (sign, take_up, send_back),
    "corrected": (sign, send_back, recount("0.96"), sign),
    "unpaid": (sign, accept),
    "part paid": (sign, accept, pay("0.5")),
    "paid": PAID,
    "amending": (*PAID, amend, recount("1.1")),
    "amended": (*PAID, amend, recount("1.15"), sign, accept),
    "credit": (*PAID, amend, recount("0.85"), sign, accept),
    "being keyed": (come_by_post,),
    "on paper": (come_by_post, enter),
    "extended": (extend,),
    "audited": (*PAID, audit),
    "late and waived": (miss_the_deadline, sign, accept, waive, pay()),
    "late": (miss_the_deadline, *PAID),
    "late and unpaid": (miss_the_deadline, sign, accept),
}

# The season's stories, dealt to the farms in turn. Farms 2 to 11 are the consultant's.
SEASON = (
    None, None, "draft", "ready", "prepared", "returned", "under review", "paid", "imported",
    "amending", "part paid", "submitted", "paid", "grown", "awaiting rates", "submitted", "credit",
    "paid", "amended", "unpaid", "corrected", "submitted", "audited", "extended", "submitted",
)  # fmt: skip
BY_POST = {37: "on paper", 41: "being keyed"}
EARLIER = {
    8: "late",
    14: "amended",
    21: "late and waived",
    26: None,
    33: "late and unpaid",
    47: "late",
}


def story_of(farm: int, years_ago: int) -> str | None:
    """None for a report that is not started. The last farms joined the program a year later."""
    if years_ago == 0:
        return BY_POST.get(farm) or SEASON[(farm - 1) % len(SEASON)]
    if years_ago == 2 and farm > 55:
        return None
    return EARLIER.get(farm + 3 * (years_ago - 1), "paid")
