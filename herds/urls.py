from django.urls import path

from herds.views import choices, files, previews

app_name = "herds"

urlpatterns = [
    path("", files.upload, name="upload"),
    path("template/", files.template, name="template"),
    path("<int:pk>/", previews.preview, name="preview"),
    path("<int:pk>/columns/", files.columns, name="columns"),
    path("<int:pk>/sheet/", files.sheet, name="sheet"),
    path("<int:pk>/remarks/", previews.remarks, name="remarks"),
    path("<int:pk>/choose/", choices.choose_for_all, name="choose_for_all"),
    path("<int:pk>/rows/<int:number>/", choices.row, name="row"),
    path("<int:pk>/import/", choices.start, name="start"),
    path("<int:pk>/discard/", choices.discard, name="discard"),
]
