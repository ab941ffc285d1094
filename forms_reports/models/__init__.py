from forms_reports.models.rates import FeeSchedule

__all__ = ["FeeSchedule"]
