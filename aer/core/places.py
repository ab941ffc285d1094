"""Coordinates that cannot be a farm's."""

from decimal import Decimal

from aer.core.messages import Message


def place_problems(latitude: Decimal | None, longitude: Decimal | None) -> dict[str, str]:
    """By field. A dropped minus sign puts a farm in China, and zeros put it in the ocean."""
    problems: dict[str, str] = {}
    if latitude is not None and latitude <= 0:
        problems["latitude"] = Message("A latitude in California is positive, like 33.95.")
    if longitude is not None and longitude >= 0:
        problems["longitude"] = Message("A longitude in California has a minus sign, like -117.55.")
    return problems
