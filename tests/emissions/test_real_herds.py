from emissions.core.checks import CheckedReport, validate
from emissions.core.editions import shipped_edition
from emissions.core.herd import Herd, with_herd
from herds.core import read_herds
from tests.support.reports import data_with


def test_no_real_herd_is_warned_of_for_its_size_or_mix(reference_dir):
    edition = shipped_edition("2022")
    farms = read_herds((reference_dir / "data" / "herds-2023.csv").read_bytes()).farms
    herds = [Herd({animals.value: head for animals, head in f.head.items()}) for f in farms]
    reports = [CheckedReport(with_herd(data_with(), herd, edition), edition) for herd in herds]
    assert sum(bool(report.head) for report in reports) >= 64
    assert [f.message for report in reports for f in validate(report) if not f.is_error] == []
