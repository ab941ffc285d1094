from django.urls import URLPattern, URLResolver, include, path

from forms_reports.filing.views import (
    account,
    adjustments,
    amending,
    audits,
    drafts,
    receipt,
    reminders,
    signing,
    verify,
    versions,
)

app_name = "filing"

of_a_version = [
    path("", receipt.receipt, name="receipt"),
    path("changes/", versions.changes, name="changes"),
    path("signed.pdf", versions.signed_pdf, name="signed_pdf"),
    path("record.json", versions.record, name="record"),
    path("attachments/<slug:sha256>/", versions.attachment, name="attachment"),
]

of_a_report: list[URLPattern | URLResolver] = [
    path("submit/", signing.submit, name="submit"),
    path("ready/", signing.ready, name="ready"),
    path("versions/", versions.history, name="history"),
    path("versions/<int:version>/", include(of_a_version)),
    path("changes/", versions.draft_changes, name="draft_changes"),
    path("amend/", amending.amend, name="amend"),
    path("amend/discard/", amending.discard, name="discard"),
    path("delete/", drafts.delete, name="delete_draft"),
    path("account/", account.account, name="account"),
    path("account/<int:payment_pk>/reverse/", account.reverse, name="reverse"),
    path("account/<int:payment_pk>/move/", account.move, name="move"),
    path("account/form-s/", account.form_s, name="form_s"),
    path("account/waive/", adjustments.waive, name="waive"),
    path("account/write-off/", adjustments.write_off, name="write_off"),
    path("reopen/", adjustments.reopen, name="reopen"),
    path("assessment/", audits.assessment, name="assessment"),
    path("assessment/new/", audits.audit, name="audit"),
    path("account/slip.pdf", account.slip, name="slip"),
]

urlpatterns = [
    path("reports/<int:pk>/", include(of_a_report)),
    path("facilities/<int:pk>/extension/<slug:year>/", adjustments.extension, name="extension"),
    path("adjustments/<int:pk>/reverse/", adjustments.reverse_one, name="reverse_adjustment"),
    path("verify/", verify.verify, name="verify"),
    path("reminders/<slug:year>/", reminders.reminders, name="reminders"),
]
