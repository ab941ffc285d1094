from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from aer.core.errors import BadInput
from herds.core import read_herds
from tests.herds.sheets import HEADINGS, TABLE, WORKBOOKS, as_text, heads

CLASSES = ("milking_cows", "dry_cows", "heifers", "calves")
SAMPLES = [as_text(TABLE), *(save(TABLE) for save in WORKBOOKS)]

names = st.text("abcéñ &,;'\"\n", max_size=12).map(lambda text: f"Example {text}")
counts = st.none() | st.integers(0, 5_000_000)
farms = st.lists(st.tuples(names, st.tuples(*[counts] * 4)), min_size=1, max_size=5)
spellings = st.sampled_from([int, str, "{:,}".format, " {} ".format, "{:,.2f}".format])
savers = st.sampled_from(WORKBOOKS) | st.builds(
    lambda *how: lambda rows: as_text(rows, *how),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n"]),
)


@settings(max_examples=80)
@given(farms, savers, st.permutations(range(7)), spellings, st.data())
def test_however_it_is_saved_the_counts_come_back(herd, save, order, spell, data):
    blank = data.draw(st.sampled_from(["", "-", "N/A"]))
    style = data.draw(st.sampled_from([str, str.upper, lambda text: text.replace(" ", "_")]))
    rows = [list(map(style, HEADINGS))] + [
        [900001 + number, name, "Riverside", *(blank if n is None else spell(n) for n in head)]
        for number, (name, head) in enumerate(herd)
    ]
    sums = [sum(head[index] or 0 for _, head in herd) for index in range(4)]
    rows += data.draw(st.sampled_from([[], [["", "Total", "", *map(spell, sums)]]]))
    titles = data.draw(st.sampled_from([[], [["Example Water Board"], []]]))
    herds = read_herds(save(titles + [[row[index] for index in order] for row in rows]))
    assert heads(herds) == [
        {key: n for key, n in zip(CLASSES, head, strict=True) if n is not None} for _, head in herd
    ]
    assert [farm.name for farm in herds.farms] == [" ".join(name.split()) for name, _ in herd]
    assert list(herds.totals.values()) == sums
    warned = [warning for warning in herds.warnings if warning.startswith(("Row", "Column"))]
    assert len(warned) == sum(blank == "N/A" and None in head for _, head in herd)


@settings(max_examples=150)
@given(st.sampled_from(SAMPLES), st.data())
def test_a_damaged_file_is_read_or_refused(sample, data):
    content = bytearray(sample)
    for _ in range(data.draw(st.integers(1, 6))):
        content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    with suppress(BadInput):
        assert read_herds(bytes(content)).farms


headings = st.sampled_from(
    [*HEADINGS, "Year", "Start date", "End date", "Class", "Head", "Total", "Lat", "Other", "Zip",
     "Heifers 4-6 mo", "Birds", "Layers", "Facility ID", "Fuel", "Type", "Amount", "Unit", ""]
)  # fmt: skip
odd_cells = st.sampled_from(
    ["", "5", "1.200", "2023", "0000", "1/1/23", "12/31/22", "Total", "Heifers", "²", "٣", "NaN",
     "1e400", "9" * 400, "Diesel", "Engine", "gal", "'", '=""', ".", "1.", "\x00"]
)  # fmt: skip
cells = odd_cells | st.text(st.characters(codec="utf-8"), max_size=6)


@settings(max_examples=200)
@given(
    st.lists(headings, min_size=1, max_size=6, unique=True),
    st.lists(st.lists(cells, min_size=7, max_size=7), min_size=1, max_size=4),
    st.sampled_from([None, "2023"]),
)
def test_any_table_is_read_or_refused(titles, rows, year):
    table = [["Name", *titles], *(row[: len(titles) + 1] for row in rows)]
    with suppress(BadInput):
        herds = read_herds(as_text(table), year=year)
        assert all(count >= 0 for farm in herds.farms for count in farm.head.values())
        assert herds.plain()["farms"]
