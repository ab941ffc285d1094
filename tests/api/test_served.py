"""The API on a real loopback server: the manual's examples, generated requests, and its pages."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from aer.core.assets import ASSETS_DIR
from api import limits
from emissions.models import Report
from forms_reports.models import Payment
from tests.support.api import Caller, token_for
from tests.support.browser import Person, audit
from tests.support.people import PASSWORD
from tests.support.reports import set_illustrative_rates

pytestmark = pytest.mark.usefixtures("transactional_db")

MANUAL = (ASSETS_DIR / "docs" / "api.md").read_text()
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance"
CHECKS += ",response_schema_conformance"
# SCHEMATHESIS_EXAMPLES=300 makes a long run, with every boundary of the schema as well.
EXAMPLES = os.environ.get("SCHEMATHESIS_EXAMPLES")


def run(command, folder, **variables):
    environment = os.environ | {"no_proxy": "*"} | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.processes
def test_the_manuals_examples_run(live_server, submitted_report, preparer, cashier, tmp_path):
    set_illustrative_rates("2025")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL))
    tokens = {"TOKEN": token_for(preparer), "STAFF_TOKEN": token_for(cashier)}
    printed = run(
        ["bash", "-euo", "pipefail", "-c", script], tmp_path, SITE=live_server.url, **tokens
    )

    report = Report.objects.get(year="2025")
    assert '"66600.000000"' in printed
    assert report.sources.get().processes.get().throughput.amount == 950
    assert report.ready_by == preparer
    assert (tmp_path / "forms.pdf").read_bytes().startswith(b"%PDF")
    assert Payment.objects.get().report == report

    shown = json.loads(re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1])
    wrong = (tmp_path / "report.json").read_text().replace('"900"', '"-900"')
    assert Caller(preparer).post("calculate", wrong).json() == shown
    for limit in (
        f"{limits.BODY_MEGABYTES} MB",
        f"{limits.MOST_PROCESSES:,} processes",
        f"{limits.requests_per_minute()} a minute",
        f"{limits.LARGEST_PAGE} at most",
        f"{limits.MOST_TOKENS} for each person",
    ):
        assert limit in MANUAL


@pytest.mark.processes
def test_generated_requests_get_no_500_and_no_answer_outside_the_schema(
    live_server, submitted_report, preparer, cashier, tmp_path, quick_pdf, settings
):
    settings.RATE_FACTOR = 0
    (tmp_path / "schemathesis.toml").write_text(f"""
        headers = {{ Authorization = "Bearer {token_for(preparer)}" }}
        [[operations]]
        include-tag = "Payments"
        headers = {{ Authorization = "Bearer {token_for(cashier)}" }}
        [[operations]]
        include-path-regex = "^/api/v1/reports/"
        parameters = {{ "path.id" = {submitted_report.pk}, "path.n" = 1 }}
        [[operations]]
        include-path-regex = "^/api/v1/(facilities|years)/"
        parameters = {{ "path.id" = {submitted_report.facility_id}, "path.year" = "2025" }}
    """)
    phases = "examples,coverage,fuzzing" if EXAMPLES else "examples,fuzzing"
    options = f"--seed 1 --max-examples {EXAMPLES or 6} --phases {phases} --checks {CHECKS}"
    options += " --generation-database none --suppress-health-check all --no-color"
    command = [Path(sys.executable).with_name("schemathesis"), "run", *options.split()]
    printed = run([*command, f"{live_server.url}/api/v1/openapi.json"], tmp_path)
    print(printed)  # Shown with -s.
    assert "Tested: 13" in printed
    assert Report.objects.filter(year="2025").exists()


@pytest.mark.browser
def test_a_token_is_made_and_revoked_and_the_reference_is_read(page, preparer):
    person = Person(page, preparer)
    page.goto("/account/")
    person.follow("Manage API tokens")
    person.follow("Make a token")
    page.locator("[name=password]").fill(PASSWORD)
    page.locator("[name=password]").press("Enter")
    person.enter("Name", "Herd software")
    audit(page, "token-new")
    person.press("Make the token")
    expect(page.get_by_label("Token for Herd software")).to_have_value(re.compile("^aer_"))
    audit(page, "token-made")
    person.follow("I have copied it")
    audit(page, "tokens")
    person.follow("Revoke Herd software")
    person.press("Revoke the token")
    person.sees("You have no tokens")
    person.follow("API reference")
    person.sees("PUT /api/v1/facilities/{id}/reports/{year}", "Idempotency-Key")
    audit(page, "api-reference")
