"""A district that has enrolled farms, keyed paper, taken deposits and changed its register."""

from emissions.report_files import import_report
from tests.pairs.changes import CHANGES
from tests.pairs.world import make_world
from tests.support.added_classes import use_wider_edition
from tests.support.filing import sign
from tests.support.full_report import full_report
from tests.support.reports import data_with, process, store_report

EVENTS = ("audit", "extend", "exempt", "remind", "send notices", "pay with a key", "void a paper")


def make_season_district():
    world = make_world()
    for event in EVENTS:
        CHANGES[event](world)

    facility, signer = world.farm, world.signer
    report = import_report(facility, signer, full_report(), replace=False)
    sign(report, signer, make_pdf=True, declared_in="es")

    use_wider_edition("2024")
    sign(store_report(facility, data_with(process("goats"), year="2024")), signer)
