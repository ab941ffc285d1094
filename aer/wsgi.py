import gc
import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.template.loader import get_template
from django.urls import reverse

from aer.core.assets import ASSETS_DIR
from aer.pdf import print_in_a_separate_process

TEMPLATES_DIR = ASSETS_DIR / "templates"

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "aer.settings")

application = get_wsgi_application()
print_in_a_separate_process(settings.WEB_THREADS)

# Import every view and compile every page now, so that the first visitors do not wait for that.
reverse(settings.LOGIN_URL)
for path in TEMPLATES_DIR.rglob("*.html"):
    get_template(path.relative_to(TEMPLATES_DIR).as_posix())

# What is loaded by now stays for good, so the garbage collector need not look at it.
gc.freeze()
