from typing import NamedTuple

PREFIX = "aer_guard"
REFUSAL = "holds permanent records, which cannot be changed or deleted"


class Trigger(NamedTuple):
    """`sql` makes it, and is spelled as the database gives it back."""

    table: str
    name: str
    sql: str
