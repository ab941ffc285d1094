from django.db import transaction
from django_tasks import task

from aer.locks import lock
from emissions.models import StoredFile
from facilities.jobs import daily


@daily
@task()
def clear_out_files() -> None:
    """Delete the bytes that neither a report nor a signed version names any longer."""
    unnamed = {f"{relation.name}__isnull": True for relation in StoredFile._meta.related_objects}
    unused = StoredFile.objects.filter(**unnamed).only("pk")
    for sha256 in list(unused.values_list("pk", flat=True)):
        with transaction.atomic():
            # An upload of the same bytes holds this lock, so look again once it is ours.
            if lock(StoredFile.objects.filter(pk=sha256), to_delete=True):
                unused.filter(pk=sha256).delete()
