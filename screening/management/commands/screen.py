from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from tabulate import tabulate

from aer.commands import FileCommand, read_file, require_separate_files, write_files
from aer.core.decimals import figure
from screening.core.factors import POLLUTANTS, worksheet_factors
from screening.core.result import screening_result
from screening.core.totals import Screening, screen
from screening.core.worksheet import Worksheet
from screening.printing import worksheet_pdf


class Command(FileCommand):
    help = "Work out the SB 700 permit screening worksheet from a JSON file."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", type=Path, help="a screening file")
        parser.add_argument("--pdf", type=Path, metavar="F", help="write the filled worksheet")

    def handle(self, *args: Any, file: Path, pdf: Path | None, json: bool, **options: Any) -> None:
        require_separate_files({"the screening file": file}, {"--pdf": pdf})
        worksheet = read_file(file, Worksheet.read)
        screening, warnings = screen(worksheet, worksheet_factors()), worksheet.warnings
        if pdf:
            write_files({pdf: worksheet_pdf(screening, warnings=warnings)})
        if json:
            self.print_json(screening_result(screening) | {"warnings": list(warnings)})
        else:
            doubts = [f"Warning: {warning}" for warning in warnings]
            parts = ([_table(screening)], [*_remarks(screening), *doubts], _answer(screening))
            self.stdout.write("\n\n".join("\n".join(part) for part in parts if part))


def _table(screening: Screening) -> str:
    pounds = {f"{part.label}, lb": amounts for part, amounts in screening.pounds.items()}
    pounds["Total, lb"] = screening.total_pounds
    rows = [[name, *(figure(lb, 2) for lb in amounts.values())] for name, amounts in pounds.items()]
    return tabulate(
        [*rows, ["Total, tons", *screening.printed_tons.values()]],
        headers=["A year", *POLLUTANTS],
        colalign=("left", "right", "right"),
        disable_numparse=True,
    )


def _remarks(screening: Screening) -> list[str]:
    remarks = []
    for part, lines in screening.lines.items():
        for number, line in enumerate(lines, start=1):
            notes = [f"Not counted: {line.not_counted}."] if line.not_counted else line.assumed
            remarks += [f"{part.label}, row {number}. {note}" for note in notes]
    return remarks


def _answer(screening: Screening) -> list[str]:
    ask = ["Ask your air district whether you need a permit."] * screening.calls_for_permit
    tons = [screening.answer]
    if not screening.over:
        cows, chickens = map(figure, screening.animals_to_cross.values())
        tons.append(f"More animals that would cross it: milk cows {cows}, or chickens {chickens}.")
    if screening.large_herds:
        herds = ["The head count alone calls for a permit.", *map(str, screening.large_herds)]
        return [
            *ask,
            *herds,
            screening.source_of_limits,
            "",
            "The tons do not change that answer.",
            *tons,
        ]
    limits = (f"{c.livestock.label.lower()} {figure(c.limit)}" for c in screening.head_counts)
    herds = [f"No head count alone calls for a permit. These would: {'; '.join(limits)}."]
    return [*ask, *tons, *herds, screening.source_of_limits]
