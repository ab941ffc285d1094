from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from tabulate import SEPARATING_LINE, tabulate

from aer.commands import FileCommand, read_file
from aer.core.decimals import figure
from emissions.core.editions import Edition
from herds.core import HerdFile
from herds.core.answers import parse_answers, read_or_ask


class Command(FileCommand):
    help = "Show what an import would read from a herd file."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", type=Path, help="a CSV, tab-separated, xlsx, xls or ods file")
        parser.add_argument("--year", help="the year to take, where the file has several")
        add_map_option(parser)
        parser.add_argument(
            "--edition", type=Path, metavar="FILE", help="also read the classes that it adds"
        )

    def handle(self, *, file: Path, year: str | None, **options: Any) -> None:
        mapping = parse_answers(options["map"])
        edition = options["edition"] and read_file(options["edition"], Edition.read)
        added = edition.added_classes if edition else ()
        herds = read_file(file, lambda content: read_or_ask(content, year, mapping, added))
        if options["json"]:
            self.print_json(herds.plain())
            return
        self.stdout.write(_table(herds))
        for farm in herds.farms:
            for label, working in farm.labeled_workings:
                self.stdout.write(f"{farm}: {label}: {working}")
            for item in farm.equipment:
                self.stdout.write(f"{farm}: {item.name}, {figure(item.amount)} {item.unit.label}")
        for label, remarks in (("Warning", herds.warnings), ("Note", herds.notes)):
            for remark in remarks:
                self.stdout.write(f"{label}: {remark}")


def add_map_option(parser: CommandParser) -> None:
    parser.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="HEADING=MEANING",
        help="say what a herd file's wording means, such as Springers=heifers; repeatable",
    )


def _table(herds: HerdFile) -> str:
    totals = herds.totals
    kinds = {farm.id_kind.label for farm in herds.farms if farm.id}
    rows = [
        [farm.id, farm.name, farm.county]
        + [figure(farm.head[animals]) if animals in farm.head else "" for animals in totals]
        for farm in herds.farms
    ]
    count = f"{len(rows):,} farm{'s' * (len(rows) != 1)}"
    return tabulate(
        [*rows, SEPARATING_LINE, ["Total", count, "", *map(figure, totals.values())]],
        headers=[kinds.pop() if len(kinds) == 1 else "ID", "Name", "County"]
        + [animals.label for animals in totals],
        colalign=["left"] * 3 + ["right"] * len(totals),
        disable_numparse=True,
    )
