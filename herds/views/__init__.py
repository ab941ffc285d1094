from django.shortcuts import get_object_or_404

from facilities.access import SignedInRequest
from herds.models import Upload


def find_upload(request: SignedInRequest, pk: int) -> Upload:
    uploads = Upload.objects.visible_to(request.user).select_related("user").defer("content")
    return get_object_or_404(uploads, pk=pk)
