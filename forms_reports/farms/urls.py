from django.urls import path

from forms_reports.farms.views import signing, table

app_name = "farms"

urlpatterns = [
    path("", table.table, name="table"),
    path("start/", table.start, name="start"),
    path("ready/", table.ready, name="ready"),
    path("sign/", signing.sign, name="sign"),
    path("sign/<int:pk>/", signing.check, name="check"),
    path("signed/", signing.signed, name="signed"),
]
