import io
from decimal import Decimal

import django_tables2 as tables
import pytest
from openpyxl import load_workbook

from aer.tables import BaseTable, NumberColumn, render_tables


class Herds(BaseTable):
    title = "Herds"
    name = tables.Column()
    tons = NumberColumn(places=2)


ROWS = [{"name": "=1+1", "tons": Decimal("1200.125")}, {"name": "Zero", "tons": Decimal(0)}]


def respond(rf, rows=ROWS, **query):
    return render_tables(rf.get("/", query), "kit/table.html", {"table": Herds(rows)})


def test_figures_have_separators_and_round_half_up(rf):
    page = respond(rf).text
    assert "1,200.13" in page
    assert "0.00" in page
    assert "?export=csv" in page


@pytest.mark.parametrize(
    ("number", "shown"), [("2", "26 to 50"), ("99", "51 to 60"), ("x", "1 to")]
)
def test_any_page_number_shows_a_page(rf, number, shown):
    assert shown in respond(rf, ROWS * 30, page=number).text


def test_csv_keeps_the_sort_order_and_defuses_formulas(rf):
    lines = b"".join(respond(rf, export="csv", sort="tons")).decode("utf-8-sig").splitlines()
    assert lines == ["Name,Tons", "Zero,0.00", "'=1+1,1200.13"]


@pytest.mark.django_db
def test_excel_holds_numbers_as_numbers_and_text_as_text(rf):
    name, tons = load_workbook(io.BytesIO(b"".join(respond(rf, export="xlsx")))).active[2]
    assert (name.value, name.data_type) == ("=1+1", "s")
    assert (tons.value, tons.number_format) == (1200.13, "#,##0.00")
