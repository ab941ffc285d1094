import pytest

from emissions.links import returning_to
from tests.support.forms import submit


def test_saving_goes_back_to_the_page_that_linked_here(dairy):
    link = returning_to("/farms/?page=2#ES1", dairy.url("details") + "#id_city")

    assert link.endswith("#id_city")
    assert '<a href="/farms/?page=2#ES1">Cancel</a>' in dairy.client.get(link).text
    assert submit(dairy.client, link, city="Newtown").url == "/farms/?page=2#ES1"


@pytest.mark.parametrize(
    "back", ["https://example.com/", "//example.com", "/\\example.com", "emissions:home", "/a\nb"]
)
def test_the_way_back_never_leaves_the_site(dairy, back):
    saved = submit(dairy.client, returning_to(back, dairy.url("details")), city="Newtown")

    assert saved.url.startswith(dairy.url("report"))
