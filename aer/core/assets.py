"""Where templates, static files, fixtures and guides are, in a checkout or an installed wheel."""

from pathlib import Path
from typing import Any

import yaml

_PACKAGE = Path(__file__).resolve().parent.parent
ASSETS_DIR = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent


def read_fixture(name: str) -> Any:
    return yaml.safe_load((ASSETS_DIR / "fixtures" / name).read_text(encoding="utf-8"))
