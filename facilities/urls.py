from django.urls import path

from facilities.views import (
    access_requests,
    account,
    activity,
    administration,
    joining,
    language,
    members,
    register,
)

app_name = "facilities"

urlpatterns = [
    path("account/", account.account, name="account"),
    path("language/", language.switch, name="language"),
    path("account/name/", account.change_name, name="change_name"),
    path("setup/<str:token>/", joining.first_administrator, name="first_administrator"),
    path("join/<slug:token>/", joining.invitation, name="invitation"),
    path("invitations/<int:pk>/accept/", joining.accept_invitation, name="accept_invitation"),
    path("invitations/<int:pk>/withdraw/", members.withdraw_invitation, name="withdraw_invitation"),
    path("access/", access_requests.request_access, name="request_access"),
    path("access/ask/<int:pk>/", access_requests.ask, name="ask"),
    path("access/requests/", access_requests.waiting_requests, name="requests"),
    path("access/requests/<int:pk>/", access_requests.decide, name="decide_request"),
    path("facilities/", register.facility_list, name="list"),
    path("facilities/new/", register.create, name="create"),
    path("facilities/<int:pk>/edit/", register.edit, name="edit"),
    path("facilities/<int:pk>/people/", members.members, name="members"),
    path("facilities/<int:pk>/activity/", activity.facility_log, name="log"),
    path("members/<int:pk>/", members.member, name="member"),
    path("members/<int:pk>/remove/", members.remove_member, name="remove_member"),
    path("district/members/<int:pk>/remove/", members.remove_by_staff, name="remove_by_staff"),
    path("district/activity/", activity.district_log, name="activity"),
    path("district/staff/", administration.staff, name="staff"),
    path("district/accounts/", administration.accounts, name="accounts"),
    path("district/accounts/<int:pk>/", administration.manage_account, name="manage_account"),
    path("district/mail/", administration.mail, name="mail"),
]
