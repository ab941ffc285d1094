"""Pollutants in words that a neighbor would know."""

from django.utils.translation import gettext_lazy as _

NAMES = {
    "VOC": _("Organic gases (VOC)"),
    "NH3": _("Ammonia (NH3)"),
    "PM": _("Particulate matter (PM)"),
    "NOx": _("Nitrogen oxides (NOx)"),
    "SOx": _("Sulfur oxides (SOx)"),
    "CO": _("Carbon monoxide (CO)"),
    "CH4": _("Methane (CH4)"),
    "SPOG": _("Specific organics (SPOG)"),
}
# What every herd emits. The list of facilities has room for these.
LISTED = ("VOC", "NH3", "PM")
