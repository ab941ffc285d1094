from django.urls import include, path

from forms_reports.paper import views

app_name = "paper"

of_a_report = [
    path("", views.envelope, name="envelope"),
    path("scan/", views.scan, name="scan"),
    path("enter/", views.enter, name="enter"),
    path("cancel/", views.cancel, name="cancel"),
    path("mend/", views.rekey, name="rekey"),
    path("void/", views.void, name="void"),
    path("<int:paper_pk>/draft.json", views.farm_draft, name="farm_draft"),
]

urlpatterns = [
    path("paper/", views.paper_list, name="list"),
    path("facilities/<int:pk>/paper/<slug:year>/", views.start, name="start"),
    path("reports/<int:pk>/paper/", include(of_a_report)),
]
