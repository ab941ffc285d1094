"""The remembered answers, and forgetting a wrong one."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from aer.core.messages import Message
from facilities.access import SignedInRequest
from facilities.models import Duty
from herds.core.words import squeezed
from herds.models import RememberedAnswer
from herds.remembered_answers import forget_answer


def answers(request: SignedInRequest) -> HttpResponse:
    user = request.user
    if user.is_district_staff:
        user.require(Duty.KEEP_REGISTER)
    if request.method == "POST":
        forget_answer(user, squeezed(request.POST.get("key", "")))
        messages.success(
            request, Message("Forgotten. The next file with that wording will ask again.")
        )
        return redirect("herds:answers")
    remembered = RememberedAnswer.objects.visible_to(user).order_by("key")
    context = {"title": Message("Remembered answers"), "answers": remembered}
    return render(request, "herds/answers.html", context)
