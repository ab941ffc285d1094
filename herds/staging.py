"""From an uploaded file to a preview, and the choices made there. No facility or report changes."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from django.db import transaction
from django.db.models import F, Q, QuerySet

from aer.core.documents import printable
from aer.core.errors import BadInput, Refused
from aer.core.messages import Message, joined
from aer.locks import lock, lock_against_deletion
from emissions.core.editions import AddedClass
from emissions.models import ReportingYear
from facilities.models import Duty, Facility, User
from herds.core import Farm, HerdFile
from herds.core.cells import id_key
from herds.core.headings import vocabulary_of
from herds.core.marks import marked_sheet
from herds.core.matching import Directory, KnownFacility, clear_favorite
from herds.core.reader import Layout, Reading, answers_within
from herds.core.remarks import Unanswered
from herds.core.words import squeezed
from herds.models import Choice, Stage, Upload, UploadRow
from herds.models.upload import FARM_AS_JSON
from herds.remembered_answers import remember_answers, with_remembered_answers

KNOWN_FIELDS = ("pk", "name", "address", "place_id", "district_id")
BEFORE_IMPORT = (Stage.COLUMNS, Stage.PROBLEMS, Stage.PREVIEW)
EXCERPT_ROWS, EXCERPT_SHEETS = 16, 2

_READ_FIELDS = [
    "mapping", "year", "stage", "problems", "warnings", "notes", "caveats", "recalled", "excerpt",
    "totals",
]  # fmt: skip


def directory_of(facilities: QuerySet[Facility]) -> Directory:
    stored = facilities.order_by().values_list(*KNOWN_FIELDS, "city")
    known = {
        pk: KnownFacility(pk, name, address, place_id, district_id, city=city)
        for pk, name, address, place_id, district_id, city in stored
    }
    linked = Facility.objects.filter(Q(merged_into__isnull=False) | Q(bought_from__isnull=False))
    links = {entry.pk: entry for entry in linked}

    def line_of(key: int | None) -> list[int | None]:
        """It, then the entry that it was merged into or bought from, and so back to the first."""
        entry = links.get(key or 0)
        return [key, *line_of(entry.merged_into_id or entry.bought_from_id)] if entry else [key]

    # A seller's duplicate leads to no known entry, and is the buyer's farm all the same.
    heirs = {line_of(key)[-1]: key for key in links if key in known}
    for entry in links.values():
        line = line_of(entry.pk)
        key = next((each for each in line if each in known), heirs.get(line[-1]))
        if key in known and key != entry.pk:
            ids = {(kind, id_key(getattr(entry, kind))) for kind in ("place_id", "district_id")}
            known[key] = replace(known[key], other_ids=known[key].other_ids | ids)
    return Directory(known.values())


def receive_file(user: User, name: str, content: bytes, year: ReportingYear | None) -> Upload:
    """Raises BadInput, keeping nothing, where the file is not a table at all."""
    if user.is_district_staff:
        user.require(Duty.KEEP_REGISTER)
    layout = Layout.of(content, {}, _added_classes(year))
    with transaction.atomic():
        _keep_year(year)
        upload = Upload.objects.create(
            user=user,
            by_staff=user.is_district_staff,
            name=printable(name)[-200:],
            content=content,
            year=year,
            stage=Stage.COLUMNS,
        )
    layout = with_remembered_answers(layout, user, year.key if year else None)
    upload.recalled = [
        joined(": ", [wording, meaning.label]) for wording, meaning in layout.mapping.items()
    ]
    _read(upload, layout, year)
    return upload


def map_columns(upload: Upload, mapping: Mapping[str, str], year: ReportingYear | None) -> None:
    before = layout_of(upload)
    upload.recalled = []
    _read(upload, before.with_mapping(mapping).with_classes(_added_classes(year)), year)
    remember_answers(upload.user, before, mapping, year.key if year else None)


def layout_of(upload: Upload) -> Layout:
    """Under the answers so far, and the year's edition as it is now."""
    added = tuple(_added_classes(upload.year))
    answers = answers_within(upload.mapping, vocabulary_of(added))
    return Layout.of(bytes(upload.content), answers, added)


def _added_classes(year: ReportingYear | None) -> Sequence[AddedClass]:
    """Until a file has given its year, it may be of any."""
    return year.edition.data.added_classes if year else ReportingYear.objects.added_classes()


def _read(upload: Upload, layout: Layout, year: ReportingYear | None) -> None:
    upload.mapping, upload.year, reading = layout.mapping, year, Reading()
    read = partial(
        Layout.read, year=year.key if year else None, counts_required=not upload.by_staff
    )
    try:
        herds = read(layout, reading=reading)
        upload.year = year or _year_of(herds)
        if (own := layout.with_classes(_added_classes(upload.year))) is not layout:
            layout, upload.mapping, reading = own, own.mapping, Reading()
            herds = read(layout, reading=reading)
    except BadInput as error:
        herds = HerdFile(farms=(), classes=())
        upload.stage = Stage.COLUMNS if isinstance(error, Unanswered) else Stage.PROBLEMS
        upload.problems = list(error.problems)
    else:
        upload.stage, upload.problems = Stage.PREVIEW, []
    upload.excerpt = [
        marked_sheet(grid, layout.tables, reading.entries, range(EXCERPT_ROWS))
        for grid in [grid for grid in layout.grids if grid.rows][:EXCERPT_SHEETS]
    ]
    del reading
    upload.caveats = list(herds.caveats)
    upload.warnings, upload.notes = list(herds.warnings), list(herds.notes)
    upload.totals = {str(c): f"{n:f}" for c, n in herds.totals.items() if c in herds.classes}
    directory = directory_of(upload.facilities_in_reach())
    rows = _rows(upload, herds.farms, directory)
    upload.warnings[:0] = _crossed_names(rows, herds.farms, directory)
    del herds
    with transaction.atomic():
        _keep_year(upload.year)
        _lock(upload, *BEFORE_IMPORT)
        upload.save(update_fields=_READ_FIELDS)
        upload.rows.all().delete()
        UploadRow.objects.bulk_create(rows, batch_size=1000)


def _keep_year(year: ReportingYear | None) -> None:
    if year and not lock_against_deletion(ReportingYear.objects.filter(pk=year.pk)):
        raise Refused(Message("{year} is no longer a reporting year.", year=str(year)))


def _year_of(herds: HerdFile) -> ReportingYear:
    years = ReportingYear.objects.begun()
    is_dated = herds.year and herds.classes
    if year := years.filter(key=herds.year).first() if is_dated else years.in_season():
        return year
    raise BadInput(
        Message(
            "The file is of {year}, which is not a reporting year on this site.", year=herds.year
        )
    )


def _crossed_names(
    rows: Sequence[UploadRow], farms: Sequence[Farm], directory: Directory
) -> Iterator[str]:
    """Only a warning, since an operator who moves to another dairy takes the name along."""
    for row, farm in zip(rows, farms, strict=True):
        if row.facility_id and (other := directory.named_instead(farm, row.facility_id)):
            yield Message(
                "A row has the name of {other} but the ID of {matched}. Its counts go to "
                "{matched}, unless you link the row to another facility.",
                other=other.name,
                matched=directory.facilities[row.facility_id].name,
            )


def _rows(upload: Upload, farms: Sequence[Farm], directory: Directory) -> list[UploadRow]:
    rows = [
        UploadRow(
            upload=upload,
            number=number,
            document=FARM_AS_JSON.dump_json(farm, exclude_defaults=True).decode(),
            has_figures=farm.has_figures,
            choice=Choice.OPEN,
        )
        for number, farm in enumerate(farms, 1)
    ]
    pairs = list(zip(rows, farms, strict=True))
    taken: set[int] = set()
    namesakes = Counter(
        (squeezed(farm.name), squeezed(farm.address)) for farm in farms if not farm.id
    )
    # Where two rows come to one facility, the row with the surer ID has it.
    for row, farm in sorted(
        pairs, key=lambda pair: (not pair[1].place_id, not pair[1].district_id)
    ):
        # Only their cities tell such rows apart.
        needs_city = not farm.id and namesakes[squeezed(farm.name), squeezed(farm.address)] > 1
        known = directory.match(farm)
        if known and known.pk not in taken and (not needs_city or known.is_in_city_of(farm)):
            row.choice, row.facility_id = Choice.MATCHED, known.pk
            taken.add(known.pk)
    for row, farm in pairs:
        if row.choice == Choice.OPEN and directory.facilities:
            suggestions = directory.suggest(farm, taken)
            row.suggestions = [suggestion.facility for suggestion in suggestions]
            row.favorite = clear_favorite(suggestions)
            row.lookalikes = directory.lookalikes(farm) if upload.by_staff else []
    claims = Counter(row.favorite for row in rows)
    for row in rows:
        row.favorite = row.favorite if claims[row.favorite] == 1 else None
    return rows


def _lock(upload: Upload, *stages: Stage) -> None:
    if not lock(Upload.objects.filter(pk=upload.pk, stage__in=stages)):
        raise Refused(
            Message("This file has moved on since you opened the page, so nothing was changed.")
        )


@transaction.atomic
def link_row(row: UploadRow, facility: Facility) -> None:
    upload, farm = row.upload, row.farm
    _lock(upload, Stage.PREVIEW)
    if rival := upload.rows.filter(facility=facility).exclude(pk=row.pk).first():
        raise Refused(
            Message(
                "{facility} already has a row in this file: {rival}.",
                facility=str(facility),
                rival=str(rival),
            )
        )
    if upload.by_staff:
        known = KnownFacility(*(getattr(facility, name) for name in KNOWN_FIELDS))
        if known.has_other_id_than(farm):
            raise Refused(
                Message(
                    "{facility} has another ID than {farm}. If they are the same, correct the "
                    "facility's ID and upload the file again.",
                    facility=str(facility),
                    farm=str(farm),
                )
            )
    upload.rows.filter(pk=row.pk).update(choice=Choice.LINKED, facility=facility)


@transaction.atomic
def choose_for_rows(upload: Upload, rows: QuerySet[UploadRow], choice: Choice) -> int:
    """Create, leave out or reopen these rows. Reopening a row that has a match restores it."""
    _lock(upload, Stage.PREVIEW)
    if choice is Choice.CREATE and not upload.by_staff:
        raise Refused(Message("Only district staff can add a facility."))
    if choice is Choice.CREATE and any(not row.farm.is_named for row in upload.rows.all()[:1]):
        raise Refused(
            Message("The file does not name its farm. Add the facility first, then link it.")
        )
    changed = list(rows.values_list("pk", flat=True)) if choice is Choice.OPEN else []
    count = rows.update(choice=choice, facility=None)
    for row in upload.rows.filter(pk__in=changed):
        known = directory_of(upload.facilities_in_reach()).match(row.farm)
        if known and not upload.rows.filter(facility=known.pk).exists():
            upload.rows.filter(pk=row.pk).update(choice=Choice.MATCHED, facility=known.pk)
    return count


def rows_with_a_favorite(upload: Upload) -> QuerySet[UploadRow]:
    return upload.rows.filter(choice=Choice.OPEN, favorite__in=upload.free_facilities())


@transaction.atomic
def link_favorites(upload: Upload) -> int:
    _lock(upload, Stage.PREVIEW)
    return rows_with_a_favorite(upload).update(choice=Choice.LINKED, facility=F("favorite"))


@transaction.atomic
def discard(upload: Upload) -> None:
    _lock(upload, *BEFORE_IMPORT)
    upload.delete()
