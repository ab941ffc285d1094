"""Keying reports in from paper, among the other changes."""

from forms_reports.paper import entering, keying
from tests.support.paper import envelope, key_in, scan, start, type_in
from tests.support.people import make_facility


def add_paper(w):
    w.keyed = start(make_facility("Keyed Farm", "999011"), w.deputy, scan=scan("being keyed"))
    type_in(w.keyed, w.deputy, 1000)
    w.entered = key_in(make_facility("Paper Farm", "999012"), w.deputy, scan=scan("entered"))


PAPER = {
    "start keying": lambda w: start(w.farm, w.deputy, put_aside=True),
    "change an envelope": lambda w: keying.change_envelope(w.keyed, w.deputy, envelope(scan=None)),
    "cancel keying": lambda w: keying.cancel_keying(w.keyed, w.deputy),
    "enter a paper": lambda w: entering.enter_paper(w.keyed, w.deputy),
    "void a paper": lambda w: entering.void_paper(w.entered, w.deputy, 1, "Wrong farm"),
}
