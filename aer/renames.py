"""Keeps the names of earlier releases importable, from the table in each app's `old_names`.

    "app.old_module": "app.new_module"
    "app.module:old": "app.module:new"
    "app.module:Class.old": "app.module:Class.new"

Nothing is imported until an old name is asked for, so a `core` package still needs no Django.
mypy cannot see these names, which keeps our own code from using them.
"""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType


def keep_old_names(app: str) -> None:
    """Call this from the app's `__init__.py`, before any of its modules is imported."""
    sys.meta_path.insert(0, _Finder(import_module(f"{app}.old_names").OLD_NAMES))


class _Finder(MetaPathFinder):
    def __init__(self, old_names: Mapping[str, str]) -> None:
        self.by_module: dict[str, dict[str, str]] = {}
        for old, new in old_names.items():
            module, _, name = old.partition(":")
            self.by_module.setdefault(module, {})[name] = new

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not (names := self.by_module.get(fullname)):
            return None
        if new_module := names.get(""):
            return ModuleSpec(fullname, _RenamedModule(new_module, names))
        if (spec := PathFinder.find_spec(fullname, path)) and spec.origin:
            spec.loader = _ModuleWithOldNames(fullname, spec.origin, names)
        return spec


class _RenamedModule(Loader):
    def __init__(self, new_module: str, names: Mapping[str, str]) -> None:
        self.new_module, self.names = new_module, names

    def exec_module(self, module: ModuleType) -> None:
        contents = vars(import_module(self.new_module))
        vars(module).update({name: contents[name] for name in contents if name[0] != "_"})
        _add_old_names(module, self.names)


class _ModuleWithOldNames(SourceFileLoader):
    def __init__(self, fullname: str, path: str, names: Mapping[str, str]) -> None:
        super().__init__(fullname, path)
        self.names = names

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module, self.names)


def _add_old_names(module: ModuleType, names: Mapping[str, str]) -> None:
    def look_up(name: str) -> object:
        if name not in names:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return resolve_name(names[name])

    vars(module)["__getattr__"] = look_up
    for old, new in names.items():
        if "." in old:
            owner, _, method = old.rpartition(".")
            setattr(resolve_name(f"{module.__name__}:{owner}"), method, resolve_name(new))
