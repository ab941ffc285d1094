"""What several operations take or give. Every number goes out as a string, IDs included."""

import re
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer

from aer.core.documents import Standing
from aer.middleware import LARGEST_KEY
from forms_reports.filing.balances import Balance


def _written_as_a_day(value: Any) -> Any:
    """Pydantic would take 20260302 for a count of seconds."""
    if not (isinstance(value, str) and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value)):
        raise ValueError("should be a date, written as YYYY-MM-DD")
    return value


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("cannot hold a null character")
    return text


Day = Annotated[date, BeforeValidator(_written_as_a_day)]
Key = Annotated[int, Field(ge=1, le=LARGEST_KEY)]
Words = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_storable)]

Id = Annotated[int, PlainSerializer(str, return_type=str)]
Dollars = Annotated[Decimal, PlainSerializer(lambda amount: f"{amount:.2f}", return_type=str)]


class Output(BaseModel):
    """Later releases may add keys."""

    model_config = ConfigDict(
        from_attributes=True, json_schema_serialization_defaults_required=True
    )


class Page(Output):
    next: str | None = Field(description="The next page's address. Null on the last page.")


class Tons(Output):
    permitted: dict[str, str]
    non_permitted: dict[str, str]


class Fees(Output):
    complete: bool = Field(description="If false, the amounts add only the lines that have rates.")
    criteria: str
    toxics: str
    total: str
    balance: str
    surcharge: str
    amount_due: str
    missing: list[str] = Field(
        [], exclude_if=lambda keys: not keys, description="The pollutants whose rates are needed."
    )


class ScheduleName(Output):
    name: str
    standing: Standing


class Results(Output):
    pounds: dict[str, str] = Field(description="By pollutant.")
    tons: Tons
    fees: Fees
    schedule: ScheduleName | None = Field(description="Null until the year has rates.")


class Finding(Output):
    check: str
    level: Literal["error", "warning"] = Field(description="An error blocks signing.")
    place: str = Field(description="Such as ES1-P2-VOC. Empty for the report as a whole.")
    message: str


class ReportBalance(Output):
    billed: bool = Field(description="False until the report is first signed.")
    complete: bool = Field(description="False while part of the fee waits for a rate.")
    illustrative: bool = Field(description="True where the rates are invented.")
    fee: Dollars | None = Field(description="Null until it is billed.")
    surcharge: Dollars | None
    paid: Dollars
    written_off: Dollars
    owed: Dollars | None = Field(description="The least that is owed, unless `complete`.")
    credit: Dollars | None = Field(description="Null until it is billed and `complete`.")

    @classmethod
    def of(cls, balance: Balance) -> Self:
        """What is not known yet is null, never zero."""
        unknown = [] if balance.billed else ["fee", "surcharge", "owed"]
        unknown += [] if balance.billed and balance.complete else ["credit"]
        return cls.model_validate(balance).model_copy(update=dict.fromkeys(unknown))
