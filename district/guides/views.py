from pathlib import Path

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from aer.core.assets import ASSETS_DIR
from aer.language import ENGLISH
from district.guides.rendering import render_guide

DOCS_DIR = ASSETS_DIR / "docs"


@login_not_required
@require_safe
def guide(request: HttpRequest, slug: str) -> HttpResponse:
    """A translation has the English page's name, in a folder named for its language."""
    path, language = _listed_file(DOCS_DIR, f"{slug}.md"), get_language()
    if (translated := DOCS_DIR / language / path.name).exists():
        path = translated
    else:
        language = ENGLISH
    page = render_guide(path.read_text(encoding="utf-8"))
    context = {"title": page.title or slug, "guide": page, "guide_language": language}
    return render(request, "district/guide.html", context)


@login_not_required
@require_safe
@cache_control(max_age=3600)
def guide_image(request: HttpRequest, name: str) -> FileResponse:
    return FileResponse(_listed_file(DOCS_DIR / "images", name).open("rb"))


def _listed_file(folder: Path, name: str) -> Path:
    """Found among the folder's own files, so that no name can lead outside it."""
    for path in folder.glob("*.*"):
        if path.name == name:
            return path
    raise Http404
