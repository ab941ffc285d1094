import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest
from django.utils.module_loading import import_string

from forms_reports.models import Payment
from forms_reports.tasks import catch_up_bills

ROOT = Path(__file__).parents[2]
OLD_NAMES = {
    old: new
    for place in sorted(ROOT.glob("*/old_names*"))
    for old, new in import_module(f"{place.parent.name}.old_names").OLD_NAMES.items()
}


def test_each_old_name_is_the_very_thing_that_the_new_name_is():
    names = {old: new for old, new in OLD_NAMES.items() if ":" in old}
    assert len(names) > 50
    assert [old for old, new in names.items() if resolve_name(old) is not resolve_name(new)] == []


def test_a_renamed_module_holds_all_that_the_new_one_does():
    for old, new in OLD_NAMES.items():
        if ":" not in old:
            public = {k: v for k, v in vars(import_module(new)).items() if k[0] != "_"}
            assert public.items() <= vars(import_module(old)).items(), old


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError, match="take_turns"):
        from aer.rate_limits import take_turns  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("emissions.forgotten")


def test_a_job_queued_under_its_old_name_is_found():
    assert import_string("forms_reports.tasks.assess_stragglers") is catch_up_bills


def test_an_old_method_is_on_the_manager_as_well_as_the_queryset():
    query = str(Payment.objects.unreversed().query)
    assert str(Payment.objects.standing().query) == query
    assert str(Payment.objects.all().standing().query) == query


@pytest.mark.processes
def test_old_names_in_the_arithmetic_need_no_django():
    program = (
        "from forms_reports.core.versions import Paid, statement_after\n"
        "from forms_reports.core.record import record_format\n"
        "from herds.core.tables import Table\n"
        "import sys; assert 'django' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
