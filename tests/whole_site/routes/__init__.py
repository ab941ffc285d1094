"""Every address on the site, with who may open it and who may send to it.

Each module here lists one part of the site.
"""

from dataclasses import dataclass
from importlib import import_module
from pkgutil import iter_modules

from django.urls import get_resolver, reverse


@dataclass(frozen=True)
class Route:
    name: str
    url: str
    openers: set[str]
    senders: set[str]


def site_route_names(patterns=None, namespace=""):
    """django-allauth's own pages are about the visitor's account alone, and are left to it."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(pattern, "url_patterns"):
            inner = f"{pattern.namespace}:" if pattern.namespace else namespace
            yield from site_route_names(pattern.url_patterns, inner)
        elif not pattern.lookup_str.startswith("allauth."):
            yield f"{namespace}{pattern.name}"


def routes(district):
    listed = []

    def add(app, names, args, openers, senders=None, query=None):
        for name in names.split():
            name = f"{app}:{name}" if app else name
            sent_by = openers if senders is None else senders
            listed.append(Route(name, reverse(name, args=args, query=query), openers, sent_by))

    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}").add_routes(add, district)
    return listed
