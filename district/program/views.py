from django.http import HttpResponse
from django.shortcuts import redirect

from facilities.access import SignedInRequest, staff_only


@staff_only
def years(request: SignedInRequest) -> HttpResponse:
    return redirect("district:reference")
