"""A statement as records and assessments store it.

These names are the format. The classes that the product works with may change as they like, so
long as `restored` follows them. Report data, years, editions and schedules are in the formats of
their own files. A key with a default came with format 2.
"""

from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict
from pydantic_core import to_json

from aer.core.decimals import ZERO
from aer.core.documents import Citation
from emissions.core.calculation import ControlPart, Emission, ProcessResult
from emissions.core.editions import Activity, Edition, Factor, Year
from emissions.core.report import PollutantData, ProcessData, ReportData
from emissions.core.units import Unit
from forms_reports.core.fees import CriteriaFee, FlatToxicFees, TierCharge, ToxicFee
from forms_reports.core.history import History, ReportedFee
from forms_reports.core.pounds import BForm, Billable, FormRow, ToxicPounds
from forms_reports.core.schedules import Schedule
from forms_reports.core.statement import Bill, Statement
from forms_reports.core.surcharges import Surcharge


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", from_attributes=True, defer_build=True)


def _read_once(model: type[BaseModel], kept: int = 16) -> BeforeValidator:
    """For a part that a year's records all repeat. Checking these was half of reading one."""
    read = lru_cache(maxsize=kept)(model.model_validate_json)

    def shared(value: Any) -> Any:
        return read(to_json(value)) if isinstance(value, dict) else value

    return BeforeValidator(shared)


class StoredControlPart(Stored):
    name: str
    percent: Decimal
    control: Decimal
    citation: Citation | None

    def restored(self) -> ControlPart:
        return ControlPart(
            name=self.name, percent=self.percent, control=self.control, citation=self.citation
        )


class StoredEmission(Stored):
    key: str
    default: Annotated[Factor | None, _read_once(Factor, 256)]
    entry: PollutantData | None
    factor: Decimal | None
    per: Unit | None
    usage: Decimal | None
    control_parts: tuple[StoredControlPart, ...]
    control: Decimal
    controlled_factor: Decimal | None
    factor_was_rounded: bool
    pounds: Decimal | None

    def restored(self) -> Emission:
        return Emission(
            key=self.key,
            default=self.default,
            entry=self.entry,
            factor=self.factor,
            per=self.per,
            usage=self.usage,
            control_parts=tuple(each.restored() for each in self.control_parts),
            control=self.control,
            controlled_factor=self.controlled_factor,
            factor_was_rounded=self.factor_was_rounded,
            pounds=self.pounds,
        )


class StoredProcessResult(Stored):
    reference: str
    source_number: int
    process: ProcessData
    activity: Annotated[Activity | None, _read_once(Activity, 64)]
    unit: Unit | None
    emissions: tuple[StoredEmission, ...]

    def restored(self) -> ProcessResult:
        return ProcessResult(
            reference=self.reference,
            source_number=self.source_number,
            process=self.process,
            activity=self.activity,
            unit=self.unit,
            emissions=tuple(each.restored() for each in self.emissions),
        )


class StoredFormRow(Stored):
    reference: str
    result: StoredProcessResult

    def restored(self) -> FormRow:
        return FormRow(reference=self.reference, result=self.result.restored())


class StoredBForm(Stored):
    name: str
    rows: tuple[StoredFormRow, ...]
    pounds: dict[str, Decimal]
    tons: dict[str, Decimal]

    def restored(self) -> BForm:
        return BForm(
            name=self.name,
            rows=tuple(each.restored() for each in self.rows),
            pounds=self.pounds,
            tons=self.tons,
        )


class StoredTierCharge(Stored):
    first_ton: int
    last_ton: int
    rate: Decimal | None

    def restored(self) -> TierCharge:
        return TierCharge(first_ton=self.first_ton, last_ton=self.last_ton, rate=self.rate)


class StoredCriteriaFee(Stored):
    key: str
    permitted_tons: Decimal
    non_permitted_tons: Decimal
    threshold_tons: Decimal
    billable_tons: int
    charges: tuple[StoredTierCharge, ...]
    fee: Decimal | None

    def restored(self) -> CriteriaFee:
        return CriteriaFee(
            key=self.key,
            permitted_tons=self.permitted_tons,
            non_permitted_tons=self.non_permitted_tons,
            threshold_tons=self.threshold_tons,
            billable_tons=self.billable_tons,
            charges=tuple(each.restored() for each in self.charges),
            fee=self.fee,
        )


class StoredToxicFee(Stored):
    key: str
    gross_lb: Decimal
    credit_lb: Decimal
    net_lb: Decimal
    whole_lb: int
    threshold_lb: Decimal | None
    rate: Decimal | None
    potency: Decimal | None
    billed: bool
    fee: Decimal | None

    def restored(self) -> ToxicFee:
        return ToxicFee(
            key=self.key,
            gross_lb=self.gross_lb,
            credit_lb=self.credit_lb,
            net_lb=self.net_lb,
            whole_lb=self.whole_lb,
            threshold_lb=self.threshold_lb,
            rate=self.rate,
            potency=self.potency,
            billed=self.billed,
            fee=self.fee,
        )


class StoredFlatToxicFees(Stored):
    substances: tuple[str, ...]
    source_numbers: tuple[int, ...]
    base_fee: Decimal | None
    device_rate: Decimal | None

    def restored(self) -> FlatToxicFees:
        return FlatToxicFees(
            substances=self.substances,
            source_numbers=self.source_numbers,
            base_fee=self.base_fee,
            device_rate=self.device_rate,
        )


class StoredSurcharge(Stored):
    days_late: int
    share: Decimal
    base: Decimal

    def restored(self) -> Surcharge:
        return Surcharge(days_late=self.days_late, share=self.share, base=self.base)


class StoredToxicPounds(Stored):
    gross: Decimal
    recycled: Decimal
    sources: tuple[int, ...]

    def restored(self) -> ToxicPounds:
        return ToxicPounds(gross=self.gross, recycled=self.recycled, sources=self.sources)


class StoredBillable(Stored):
    permitted_tons: dict[str, Decimal]
    non_permitted_tons: dict[str, Decimal]
    toxics: dict[str, StoredToxicPounds]

    def restored(self) -> Billable:
        return Billable(
            permitted_tons=self.permitted_tons,
            non_permitted_tons=self.non_permitted_tons,
            toxics={key: each.restored() for key, each in self.toxics.items()},
        )


class StoredReportedFee(Stored):
    signed_at: datetime
    billable: StoredBillable
    lines: dict[str, Decimal]
    awaited: tuple[str, ...]
    posted: bool = False

    def restored(self) -> ReportedFee:
        return ReportedFee(
            signed_at=self.signed_at,
            billable=self.billable.restored(),
            lines=self.lines,
            awaited=self.awaited,
            posted=self.posted,
        )


class StoredHistory(Stored):
    year: Year
    versions: tuple[StoredReportedFee, ...]
    kept_year: Year | None

    def restored(self) -> History:
        return History(
            year=self.year,
            versions=tuple(each.restored() for each in self.versions),
            kept_year=self.kept_year,
        )


class StoredBill(Stored):
    criteria: Decimal
    toxics: Decimal
    total: Decimal
    balance: Decimal
    late: StoredSurcharge
    amendments: tuple[StoredSurcharge, ...]
    surcharge: Decimal
    amount_due: Decimal
    missing: tuple[str, ...]
    other_payments: Decimal = ZERO
    waived: Decimal = ZERO
    written_off: Decimal = ZERO
    history: StoredHistory | None = None

    def restored(self) -> Bill:
        return Bill(
            criteria=self.criteria,
            toxics=self.toxics,
            total=self.total,
            balance=self.balance,
            late=self.late.restored(),
            amendments=tuple(each.restored() for each in self.amendments),
            surcharge=self.surcharge,
            amount_due=self.amount_due,
            missing=self.missing,
            other_payments=self.other_payments,
            waived=self.waived,
            written_off=self.written_off,
            history=self.history.restored() if self.history else None,
        )


class StoredStatement(Stored):
    report: ReportData
    year: Year
    edition: Annotated[Edition, _read_once(Edition)]
    schedule: Annotated[Schedule, _read_once(Schedule)]
    b_forms: dict[str, StoredBForm]
    pounds: dict[str, Decimal]
    permitted_tons: dict[str, Decimal]
    non_permitted_tons: dict[str, Decimal]
    criteria_fees: tuple[StoredCriteriaFee, ...]
    toxic_fees: tuple[StoredToxicFee, ...]
    flat_toxic_fees: StoredFlatToxicFees | None
    bill: StoredBill

    def restored(self) -> Statement:
        return Statement(
            report=self.report,
            year=self.year,
            edition=self.edition,
            schedule=self.schedule,
            b_forms={key: each.restored() for key, each in self.b_forms.items()},
            pounds=self.pounds,
            permitted_tons=self.permitted_tons,
            non_permitted_tons=self.non_permitted_tons,
            criteria_fees=tuple(each.restored() for each in self.criteria_fees),
            toxic_fees=tuple(each.restored() for each in self.toxic_fees),
            flat_toxic_fees=self.flat_toxic_fees.restored() if self.flat_toxic_fees else None,
            bill=self.bill.restored(),
        )
