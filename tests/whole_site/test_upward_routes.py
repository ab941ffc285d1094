"""The import contracts cannot see a route's name, so every upward use of one is declared."""

import re
import tomllib
from collections import defaultdict
from pathlib import Path

from django.urls import URLResolver, get_resolver

PROJECT = Path(__file__).parents[2]
SETTINGS = tomllib.loads((PROJECT / "pyproject.toml").read_text())["tool"]
LAYERS = SETTINGS["importlinter"]["contracts"][0]["layers"]
DEPTH = {app: depth for depth, layer in enumerate(LAYERS) for app in layer.split(" | ")}
DECLARED = {app: set(routes) for app, routes in SETTINGS["aer"]["upward-routes"].items()}

APP_OF_NAMESPACE = {
    included.namespace: included.urlconf_name.__name__.partition(".")[0]
    for included in get_resolver().url_patterns
    if isinstance(included, URLResolver) and included.namespace
} | {app: app for app in DEPTH}
# A template belongs to the app of its folder's name. Loose ones and those of `kit/` are aer's.
APP_OF_FOLDER = APP_OF_NAMESPACE | {
    "account": "facilities",
    "allauth": "facilities",
    "bootstrap5": "aer",
    "farms": "forms_reports",
    "kit": "aer",
    "mail": "facilities",
    "mfa": "facilities",
}
# The name's second half may be filled in, as in f"billing:{page}".
ROUTE = re.compile(rf"""["']({"|".join(APP_OF_NAMESPACE)}):([\w{{}}]*)["']""")


def sources():
    for app in DEPTH:
        yield from ((app, path) for path in (PROJECT / app).rglob("*.py"))
    templates = PROJECT / "templates"
    for path in templates.rglob("*.*"):
        folders = path.relative_to(templates).parts[:-1]
        if folders[:1] == ("mail",):
            folders = folders[1:] or folders
        yield APP_OF_FOLDER[folders[0]] if folders else "aer", path


def upward_routes(app, text):
    return {
        f"{namespace}:{name}"
        for namespace, name in ROUTE.findall(text)
        if (owner := APP_OF_NAMESPACE[namespace]) != app and DEPTH[owner] <= DEPTH[app]
    }


def test_the_routes_named_upward_are_exactly_those_declared_in_pyproject():
    found = defaultdict(set)
    for app, path in sources():
        for route in upward_routes(app, path.read_text()):
            found[app].add(route)
    assert found == DECLARED


def test_a_route_is_noticed_above_or_beside_its_user_and_not_below():
    text = """reverse("billing:aging") {% url 'inventory:list' %} f"review:{page}" "api:tokens" """
    assert upward_routes("api", text) == {"inventory:list", "review:{page}"}
