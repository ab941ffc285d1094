from django.urls import path

from herds.views import answers, choices, files, previews

app_name = "herds"

urlpatterns = [
    path("", files.upload, name="upload"),
    path("template/", files.template, name="template"),
    path("answers/", answers.answers, name="answers"),
    path("<int:pk>/", previews.preview, name="preview"),
    path("<int:pk>/columns/", files.columns, name="columns"),
    path("<int:pk>/sheet/", files.sheet, name="sheet"),
    path("<int:pk>/remarks/", previews.remarks, name="remarks"),
    path("<int:pk>/choose/", choices.choose_for_all, name="choose_for_all"),
    path("<int:pk>/rows/<int:number>/", choices.row, name="row"),
    path("<int:pk>/import/", choices.start, name="start"),
    path("<int:pk>/undo/", choices.undo, name="undo"),
    path("<int:pk>/discard/", choices.discard, name="discard"),
]
