import gc
import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from aer.pdf import print_in_a_separate_process

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "aer.settings")

application = get_wsgi_application()
print_in_a_separate_process(settings.WEB_THREADS)

reverse(settings.LOGIN_URL)  # Imports every view now, so that no visitor waits for that.
# What is loaded by now stays for good, and a request's own objects seldom outlive it, so the
# garbage collector need look neither at the one nor so often at the other.
gc.freeze()
gc.set_threshold(20_000)
