"""Lines among a table's rows that head the rows under them: `January`, `Pen 4`, `Sold`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from aer.core.messages import Message
from herds.core.captions import NOTE, Caption, is_caption, read_footnote, read_line
from herds.core.facets import Facets
from herds.core.headings import Meaning
from herds.core.remarks import NO_FARM, Remarks, quoted
from herds.core.tables import Row, SheetTable
from herds.core.words import squeezed

WHAT_A_LABEL_MAY_BE = (Meaning.NAME, Meaning.PEN, Meaning.HEAD, Meaning.IGNORE)


class Sections:
    """Follows a table down. A line ends the last section of its own kind, and all within that."""

    def __init__(self, table: SheetTable, remarks: Remarks, footnotes: Sequence[Row]) -> None:
        self.table, self.remarks = table, remarks
        self.caption, self.are_left_out = self._of_table(), False
        for row in footnotes:
            self.caption = self.caption.within(read_footnote(" ".join(map(str, row.filled))))
        self.open = [("table", self.caption)]

    def _of_table(self) -> Caption:
        table, sheet = self.table, self.table.sheet
        if not (sheet and self.remarks.has_answer(sheet)):
            return table.caption
        is_named = table.names_farms
        answer = (
            self.remarks.answers[squeezed(sheet)]
            if is_named
            else ask_about_sheet(table, self.remarks)
        )
        return _as_answered(sheet, answer).within(table.caption)

    def open_at(self, row: Row) -> bool:
        """False where the line says nothing of the rows under it."""
        text, table = " ".join(map(str, row.filled)), self.table
        line = read_line(row.filled)
        is_remark = NOTE.match(text) or not (len(row.filled) == 1 or is_caption(row.filled))
        if table.names_farms:
            line = replace(line, details={}, unknown=line.unknown or line.names_a_farm)
        elif line.unknown and not line.names_a_farm and not is_remark:
            answer = self.remarks.ask(
                text,
                Message(
                    "{place}: the line {text} heads the rows under it. Say what it is.",
                    place=table.place(row),
                    text=quoted(text),
                ),
                *WHAT_A_LABEL_MAY_BE,
            )
            self._open(_as_answered(text, answer))
            self.are_left_out = answer is Meaning.IGNORE
            return True
        if is_remark or (line.unknown and not line.names_a_farm):
            facets = line.facets
            if facets.is_head and not facets.scale:
                return False
            said = Facets(statistic=facets.statistic, scale=facets.scale, wording=facets.wording)
            line = Caption(said, scale_in_doubt=line.scale_in_doubt)
        self._open(line)
        return True

    def _open(self, line: Caption) -> None:
        facets = line.facets
        said = {
            "farm": line.names_a_farm,
            "detail": line.details,
            "time": facets.is_timed or facets.year,
            "pen": facets.pen or facets.flock,
            "class": line.animals,
        }
        kind = next((kind for kind, is_said in said.items() if is_said), "statistic")
        kinds = [each for each, _ in self.open]
        if kind in kinds and kind != "detail":
            del self.open[kinds.index(kind) :]
        self.open.append((kind, line))
        # The first section's line stands over the headings, so the table's caption has it too.
        outer = self.open[0][1]
        if facets.pen:
            outer = replace(outer, facets=replace(outer.facets, pen=""))
        lines = (each for _, each in self.open[1:])
        self.caption = reduce(lambda outer, inner: inner.within(outer), lines, outer)
        self.are_left_out = False


def ask_about_sheet(table: SheetTable, remarks: Remarks) -> Meaning | None:
    name, place = table.sheet or NO_FARM, table.place(next(iter(table.rows), None))
    return remarks.ask(
        name,
        Message(
            "{place}: these counts name no farm. Say what {name} is.",
            place=place,
            name=quoted(name),
        ),
        *(WHAT_A_LABEL_MAY_BE if table.sheet else (Meaning.IGNORE,)),
    )


def _as_answered(text: str, answer: Meaning | None) -> Caption:
    if answer is Meaning.NAME:
        return Caption(details={Meaning.NAME: text})
    return Caption(Facets(pen=text if answer is Meaning.PEN else ""))
