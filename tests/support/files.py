"""The worked examples, and reading back what the product writes."""

import io
import json
from decimal import Decimal
from pathlib import Path

from pypdf import PdfReader

from aer.core.decimals import round_to

EXAMPLES = Path(__file__).parent.parent / "examples"


def examples(prefix):
    return sorted(p for p in EXAMPLES.glob(f"{prefix}-*.json") if ".expected" not in p.name)


def assert_gives_expected(result, example):
    _assert_matches(result, json.loads(example.with_suffix(".expected.json").read_text()), "result")


def _assert_matches(actual, expected, place):
    if isinstance(expected, dict):
        assert expected or not actual, f"{place} should be empty"
        for key, value in expected.items():
            _assert_matches(actual[key], value, f"{place}.{key}")
    elif isinstance(expected, str):
        assert isinstance(actual, str), f"{place} should be a string"
        places = -Decimal(expected).as_tuple().exponent
        assert round_to(Decimal(actual), places) == Decimal(expected), f"{place} is {actual}"
    else:
        assert actual == expected, f"{place} is {actual}"


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))
