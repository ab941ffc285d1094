from django.urls import URLPattern, URLResolver, include, path

from district.editions import views as editions
from district.exports import views as exports
from district.fees import corrections
from district.fees import views as fees
from district.guides import views as guides
from district.program import views as program
from district.reference import views as reference

app_name = "district"

WORKBOOK = {"kind": exports.Kind.WORKBOOK}

year_patterns = [
    path("", program.year, name="year"),
    path("edit/", program.edit_year, name="edit_year"),
    path("remove/", program.remove_year, name="remove_year"),
    path("fees/", fees.fees, name="fees"),
    path("fees/publish/", fees.publish, name="publish_fees"),
    path("corrections/", corrections.corrections, name="corrections"),
]

draft_patterns = [
    path("", editions.draft, name="draft"),
    path("name/", editions.rename, name="rename_draft"),
    path("practices/", editions.practices, name="draft_practices"),
    path("new-activity/", editions.activity, name="add_activity"),
    path("activities/<slug:code>/", editions.activity, name="draft_activity"),
    path("activities/<slug:code>/retire/", editions.retire, name="retire_activity"),
    path("new-class/", editions.animal_class, name="add_class"),
    path("classes/<slug:key>/", editions.animal_class, name="draft_class"),
    path("classes/<slug:key>/remove/", editions.remove_class, name="remove_class"),
    path("preview/", editions.preview, name="preview_draft"),
    path("discard/", editions.discard, name="discard_draft"),
]

staff_patterns: list[URLPattern | URLResolver] = [
    path("", program.setup, name="setup"),
    path("agency/", program.agency, name="agency"),
    path("years/", program.years, name="years"),
    path("years/new/", program.open_year, name="open_year"),
    path("years/<slug:key>/", include(year_patterns)),
    path("schedules/<int:pk>.json", fees.schedule_file, name="schedule_file"),
    path(
        "corrections/<int:pk>/reverse/", corrections.reverse_correction, name="reverse_correction"
    ),
    path("surcharge-rule/", corrections.surcharge_rule, name="surcharge_rule"),
    path("editions/", editions.editions, name="editions"),
    path("editions/new/", editions.copy_edition, name="copy_edition"),
    path("editions/upload/", editions.upload_edition, name="upload_edition"),
    path("editions/<slug:key>.json", editions.edition_file, name="edition_file"),
    path("editions/drafts/<int:pk>/", include(draft_patterns)),
    path("exports/", exports.exports, name="exports"),
    path("exports/<slug:key>.xlsx", exports.workbook, name="year_workbook"),
    path("exports/<slug:key>/cers/", exports.cers, name="year_cers"),
    path("exports/<slug:key>/pdfs/", exports.make_archive, name="make_archive"),
    path("exports/pdfs/<int:pk>.zip", exports.archive_file, name="archive_file"),
    path("exports/<slug:key>/workbook/", exports.make_archive, WORKBOOK, name="make_workbook"),
    path("exports/workbooks/<int:pk>.xlsx", exports.archive_file, WORKBOOK, name="workbook_file"),
]

urlpatterns = [
    path("guides/images/<str:name>", guides.guide_image, name="guide_image"),
    path("guides/<slug:slug>/", guides.guide, name="guide"),
    path("reference/", reference.reference, name="reference"),
    path("district/", include(staff_patterns)),
]
