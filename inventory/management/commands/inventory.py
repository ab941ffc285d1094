from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from tabulate import tabulate

from aer.commands import FileCommand, read_file, require_separate_files, write_files
from aer.core.errors import BadInput
from herds.core.answers import parse_answers, read_or_ask
from herds.management.commands.herds import add_map_option
from inventory.core.farms import keys_of_ids, with_herd_file, with_left_out
from inventory.core.ff10 import ff10_nonpoint
from inventory.core.grids import StudyTable, notes_grid
from inventory.core.inputs import InventoryData
from inventory.core.method import Livestock, published_inventories, usual_earlier_key
from inventory.core.result import inventory_result
from inventory.core.study import Study, work_out
from inventory.exports import inventory_workbook, main_grids, methodology_pdf

# FF10 comes first because it alone can refuse, and the PDF is slow.
WRITERS: dict[str, Callable[[Study], bytes]] = {
    "ff10": ff10_nonpoint,
    "xlsx": inventory_workbook,
    "pdf": methodology_pdf,
}


class Command(FileCommand):
    help = (
        "Work out a regional livestock inventory from a JSON file, or for dairy from a herd file."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", type=Path, nargs="?", help="an inventory file")
        parser.add_argument("--herds", type=Path, metavar="FILE", help="a herd file, in its place")
        parser.add_argument("--year", metavar="Y", help="the year to take from the herd file")
        parser.add_argument(
            "--exclude", action="append", metavar="ID,ID", help="the herd file's farms to leave out"
        )
        add_map_option(parser)
        parser.add_argument("--reason", help="why they are left out")
        parser.add_argument("--pdf", type=Path, metavar="F", help="write the methodology document")
        parser.add_argument("--xlsx", type=Path, metavar="F", help="write an Excel workbook")
        parser.add_argument("--ff10", type=Path, metavar="F", help="write SMOKE FF10 nonpoint")

    def handle(self, *args: Any, **options: Any) -> None:
        require_separate_files(
            {"the inventory file": options["file"], "--herds": options["herds"]},
            {f"--{kind}": options[kind] for kind in WRITERS},
        )
        study = work_out(_inputs(**options), published_inventories()[usual_earlier_key()])
        paths = {kind: options[kind] for kind in WRITERS if options[kind]}
        write_files({path: WRITERS[kind](study) for kind, path in paths.items()})
        if options["json"]:
            self.print_json(inventory_result(study))
            return
        self.stdout.write("\n\n".join([study.data.title, *map(_table, main_grids(study))]))
        for (note,) in notes_grid(study).rows:
            self.stdout.write(f"Note: {note}")


def _inputs(
    *,
    file: Path | None,
    herds: Path | None,
    year: str | None,
    exclude: list[str] | None,
    reason: str | None,
    **other_options: Any,
) -> InventoryData:
    mapping = parse_answers(other_options["map"])
    if file and not herds:
        if year or exclude or reason or mapping:
            raise BadInput("--year, --exclude, --map and --reason go only with --herds")
        return read_file(file, InventoryData.read)
    if file or not herds:
        raise BadInput("give either an inventory file or --herds FILE")
    if not year:
        raise BadInput("--herds needs --year")
    blank = InventoryData.checked({"format": 1, "year": year, "categories": {}})
    data = read_file(
        herds,
        lambda content: with_herd_file(
            blank, read_or_ask(content, blank.year, mapping), herds.name, [Livestock.DAIRY]
        ),
    )
    ids = [given.strip() for given in ",".join(exclude or []).split(",") if given.strip()]
    return with_left_out(data, keys_of_ids(data, ids), reason or "No reason was given")


def _table(grid: StudyTable) -> str:
    table = tabulate(
        grid.printed_rows,
        headers=grid.header,
        colalign=["left" if n < grid.labels else "right" for n in range(len(grid.header))],
        disable_numparse=True,
    )
    return "\n".join([grid.title, table, *grid.notes])
