import re

import pytest

from district.guides import views
from district.guides.rendering import render_guide


def test_a_guide_is_public_and_titled_by_its_first_heading(client, db):
    page = client.get("/guides/architecture/")
    assert page.context["title"] == "Architecture"
    assert '<h2 id="from-report-to-bill">' in page.text
    assert '<table class="table">' in page.text


def test_raw_html_stays_text_and_no_style_is_inline():
    html = render_guide("# T\n\n<script>x</script>\n\n| a |\n|--:|\n| 1 |\n").html
    assert "&lt;script&gt;" in html
    assert '<td class="figure">' in html
    assert "style=" not in html


@pytest.mark.parametrize(
    ("markdown", "html"),
    [
        ("[a](backups.md#restoring)", '<a href="/guides/backups/#restoring">a</a>'),
        ("[a](#here)", '<a href="#here">a</a>'),
        ("![a](images/one.png)", '<img src="/guides/images/one.png" alt="a" />'),
        ("[a](../README.md) [b](x.md)", 'a <a href="/guides/x/">b</a>'),
    ],
)
def test_links_lead_to_the_site(markdown, html):
    assert render_guide(markdown).html == f"<p>{html}</p>\n"


def test_repeated_headings_get_their_own_anchors():
    sections = render_guide("## A `b`, c\n\n## A b c").sections
    assert [anchor for anchor, _ in sections] == ["a-b-c", "a-b-c-1"]


def test_pictures_are_served_from_their_folder_only(client, db, tmp_path, monkeypatch):
    (tmp_path / "images").mkdir()
    (tmp_path / "images" / "one.png").write_bytes(b"picture")
    monkeypatch.setattr(views, "DOCS_DIR", tmp_path)
    assert client.get("/guides/images/one.png").getvalue() == b"picture"
    for address in ("images/..", "images/%00.png", "images/two.png", "absent/", "a" * 300 + "/"):
        assert client.get(f"/guides/{address}").status_code == 404


def test_every_link_between_the_guides_arrives():
    guides = {path.stem: render_guide(path.read_text()) for path in views.DOCS_DIR.glob("*.md")}
    for name, guide in guides.items():
        for slug, anchor in re.findall(r'href="/guides/([-\w]+)/#?([^"]*)"', guide.html):
            assert slug in guides, f"{name} links to {slug}"
            assert not anchor or f'id="{anchor}"' in guides[slug].html, f"{name}: {slug}#{anchor}"
        for picture in re.findall(r'src="/guides/(images/[^"]+)"', guide.html):
            assert (views.DOCS_DIR / picture).exists(), f"{name} shows {picture}"
