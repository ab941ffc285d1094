from django.urls import path

from billing.views import deposits, items, lookups, owing

app_name = "billing"

urlpatterns = [
    path("aging/", owing.aging, name="aging"),
    path("notices/", owing.notices, name="notices"),
    path("statements/<int:pk>/", owing.statement, name="statement"),
    path("statements/<int:pk>/statement.pdf", owing.statement_pdf, name="statement_pdf"),
    path("deposits/", deposits.deposits, name="deposits"),
    path("deposits/sample.csv", deposits.sample_file, name="sample_file"),
    path("deposits/days/", lookups.days, name="days"),
    path("deposits/<int:pk>/", deposits.deposit, name="deposit"),
    path("deposits/<int:pk>/record/", deposits.record, name="record"),
    path("deposits/<int:pk>/discard/", deposits.discard, name="discard"),
    path("deposits/<int:pk>/undo/", deposits.undo, name="undo"),
    path("held/", lookups.held, name="held"),
    path("checks/<int:pk>/", items.item, name="item"),
    path("checks/<int:pk>/undo/<int:placement_pk>/", items.undo, name="undo_placement"),
    path("search/", lookups.search, name="search"),
]
