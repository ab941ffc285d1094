"""Addresses of one report's forms, which keep to the version that is being looked at."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.urls import reverse


@dataclass(frozen=True)
class Links:
    report_pk: int
    version: int | None = None

    def to(self, page: str, *args: str, **query: str | int) -> str:
        path = reverse(f"forms_reports:{page}", args=[self.report_pk, *args])
        query = {"version": self.version, **query} if self.version else query
        return f"{path}?{urlencode(query)}" if query else path

    def __getitem__(self, page: str) -> str:
        """For templates: `links.summary`."""
        if page not in ("summary", "compare", "print", "package", "workbook", "cers"):
            raise KeyError(page)
        return self.to(page)

    @property
    def explain(self) -> str:
        """Ends where the name of a working goes."""
        return self.to("explain", figure="")
