from django.urls import include, path

from enrolling.views import applications, devices, inviting, joining

app_name = "enrolling"

for_staff = [
    path("", inviting.overview, name="overview"),
    path("invite/", inviting.invite, name="invite"),
    path("rounds/<int:pk>/withdraw/", inviting.withdraw_round, name="withdraw_round"),
    path("ids/<int:pk>/undo/", inviting.take_ids_back, name="take_ids_back"),
    path("facilities/<int:pk>/", inviting.facility, name="facility"),
    path("facilities/<int:pk>/letter/", inviting.send_letter, name="send_letter"),
    path("codes/<int:pk>/cancel/", inviting.cancel_code, name="cancel_code"),
    path("applications/", applications.application_list, name="applications"),
    path("applications/<int:pk>/", applications.application, name="application"),
    path("applications/<int:pk>/approve/", applications.approve, name="approve"),
    path("applications/<int:pk>/link/<int:facility_pk>/", applications.link, name="link"),
    path("applications/<int:pk>/refuse/", applications.refuse, name="refuse"),
    path("applications/<int:pk>/undo/", applications.undo, name="undo_decision"),
    path("devices/", devices.upload, name="devices"),
    path("devices/blank.csv", devices.blank_sheet, name="blank_device_sheet"),
    path("devices/<int:pk>/", devices.sheet, name="device_sheet"),
    path("devices/<int:pk>/load/", devices.load, name="load_devices"),
    path("devices/<int:pk>/undo/", devices.undo, name="undo_devices"),
]

urlpatterns = [
    path("enroll/", joining.enroll, name="enroll"),
    path("enroll/confirm/", joining.confirm, name="confirm"),
    path("enroll/email/", joining.correct_email, name="correct_email"),
    path("apply/", joining.apply, name="apply"),
    path("apply/sent/", joining.applied, name="applied"),
    path("district/enrolling/", include(for_staff)),
]
