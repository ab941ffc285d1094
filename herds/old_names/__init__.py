"""Names from release 1.0 that older programs may still use. `aer.renames` reads this table.

The module beside it holds what only those programs use.
"""

OLD_NAMES = {
    "herds.core.board": "herds.core.water_board",
    "herds.core.board:LINES_OF_CLASS": "herds.old_names.board:LINES_OF_CLASS",
    "herds.core.entries:Slot": "herds.core.slots:Slot",
    "herds.core.headings:squeezed": "herds.core.words:squeezed",
    "herds.core.headings:words_of": "herds.core.words:words_of",
    "herds.core.matching:Known": "herds.core.matching:KnownFacility",
    "herds.core.rows:Kind": "herds.core.rows:RowKind",
    "herds.core.tables:Table": "herds.core.tables:SheetTable",
    "herds.core.totals:Tally": "herds.core.totals:RowCounts",
}
