import pytest
from lxml import html

from tests.support.people import client_for


@pytest.fixture
def admin(administrator):
    return client_for(administrator)


@pytest.fixture
def send(admin):
    """Sends the last form of a page as a browser would, with some fields changed."""

    def submit(page, button_action=None, **changes):
        form = html.fromstring(page.content).xpath("//main//form")[-1]
        address = button_action or form.action or page.wsgi_request.get_full_path()
        values = dict(form.form_values()) | changes
        return admin.post(address, values, follow=True)

    return submit
