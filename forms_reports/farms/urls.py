from django.urls import path

from forms_reports.farms.views import signing, table

urlpatterns = [
    path("", table.table, name="farms_table"),
    path("start/", table.start, name="farms_start"),
    path("ready/", table.ready, name="farms_ready"),
    path("sign/", signing.sign, name="farms_sign"),
    path("sign/<int:pk>/", signing.check, name="farms_check"),
    path("signed/", signing.signed, name="farms_signed"),
]
