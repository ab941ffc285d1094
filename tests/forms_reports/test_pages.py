from django.template import Context, Template
from django.urls import reverse

from emissions.workspace import Workspace
from forms_reports.core.forms import TITLES
from forms_reports.statements import printout_of
from tests.support.files import pdf_text
from tests.support.people import client_for


def test_smoke(signer, dairy_report):
    c = client_for(signer)
    for name in TITLES:
        assert c.get(reverse("forms_reports:form", args=[dairy_report.pk, name])).status_code == 200
    for name in ("print", "workbook"):
        assert c.get(reverse(f"forms_reports:{name}", args=[dairy_report.pk])).status_code == 200
    text = pdf_text(c.get(reverse("forms_reports:package", args=[dairy_report.pk])).content)
    assert all(figure in text for figure in ("17,137.00", "66,198", "4,144.38"))
    w = Workspace.open(signer, dairy_report.pk)
    html = Template("{% load totals %}{% running_totals w %}{% all_forms p 1 %}").render(
        Context({"w": w, "p": printout_of(w)})
    )
    assert "4,144.38" in html
