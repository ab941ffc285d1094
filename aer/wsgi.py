import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from aer.pdf import print_in_a_separate_process

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "aer.settings")

application = get_wsgi_application()
print_in_a_separate_process(settings.WEB_THREADS)
reverse("account_login")  # Imports every view now, so that the first visitor does not wait.
