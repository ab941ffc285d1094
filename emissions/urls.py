from django.urls import URLPattern, URLResolver, include, path

from emissions.views import facilities, processes, report, short_path, sources

app_name = "emissions"

process_pages = [
    path("", processes.process, name="process"),
    path("activity/", processes.activity, name="activity"),
    path("complete/", processes.complete_process, name="complete_process"),
    path("delete/", processes.delete_process, name="delete_process"),
    path("pollutants/", processes.add_pollutant, name="add_pollutant"),
    path("pollutants/<slug:key>/", processes.pollutant, name="pollutant"),
    path("pollutants/<slug:key>/delete/", processes.delete_pollutant, name="delete_pollutant"),
]

report_pages: list[URLPattern | URLResolver] = [
    path("", report.overview, name="report"),
    path("continue/", short_path.resume, name="resume"),
    path("questions/", short_path.questions, name="questions"),
    path("equipment/", short_path.equipment, name="equipment"),
    path("equipment/new/", short_path.add_equipment, name="add_equipment"),
    path("contact/", short_path.contact, name="contact"),
    path("herd/", include("emissions.herd_urls")),
    path("facility/", report.details, name="details"),
    path("people/", report.people, name="people"),
    path("status/", report.status, name="status"),
    path("fuels/", report.fuels, name="fuels"),
    path("sources/", sources.sources, name="sources"),
    path("sources/new/", sources.edit_source, name="add_source"),
    path("sources/<int:es>/", sources.source, name="source"),
    path("sources/<int:es>/edit/", sources.edit_source, name="edit_source"),
    path("sources/<int:es>/release-point/", sources.release_point, name="release_point"),
    path("sources/<int:es>/delete/", sources.delete_source, name="delete_source"),
    path("sources/<int:es>/processes/new/", processes.activity, name="add_process"),
    path("sources/<int:es>/processes/<int:p>/", include(process_pages)),
    path("processes/", processes.processes, name="processes"),
    path("substances/", sources.substances, name="substances"),
    path("substances/new/", sources.substance, name="add_substance"),
    path("substances/<int:row>/", sources.substance, name="substance"),
    path("substances/<int:row>/delete/", sources.delete_substance, name="delete_substance"),
    path("validation/", report.validation, name="validation"),
    path("attachments/<slug:sha256>/", report.attachment, name="attachment"),
    path("report.json", report.export, name="export"),
]

urlpatterns = [
    path("", facilities.home, name="home"),
    path("facilities/<int:pk>/", facilities.facility, name="facility"),
    path("facilities/<int:pk>/start/<slug:year>/", facilities.start, name="start"),
    path("facilities/<int:pk>/report-file/", facilities.import_file, name="import"),
    path("reports/<int:pk>/", include(report_pages)),
]
