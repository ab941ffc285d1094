from django.urls import path

from inventory.views import editing, reading

app_name = "inventory"

urlpatterns = [
    path("", reading.inventories, name="list"),
    path("new/", editing.create, name="create"),
    path("<int:pk>/", reading.results, name="results"),
    path("<int:pk>/inputs/", reading.inputs, name="inputs"),
    path("<int:pk>/earlier/", reading.earlier, name="earlier"),
    path("<int:pk>/reported/", reading.reported, name="reported"),
    path("<int:pk>/export/<slug:kind>/", reading.export, name="export"),
    path("<int:pk>/copy/", editing.create, name="copy"),
    path("<int:pk>/details/", editing.details, name="details"),
    path("<int:pk>/counts/<slug:category>/", editing.counts, name="counts"),
    path("<int:pk>/factors/<slug:category>/", editing.factors, name="factors"),
    path("<int:pk>/herd-file/", editing.herd_file, name="herd_file"),
    path("<int:pk>/reports/", editing.reports, name="reports"),
    path("<int:pk>/leave-out/", editing.leave_out, name="leave_out"),
    path("<int:pk>/finalize/", editing.finalize, name="finalize"),
    path("<int:pk>/delete/", editing.delete, name="delete"),
]
