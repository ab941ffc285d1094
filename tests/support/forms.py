"""Sending a page's form back as a browser would."""

from lxml import html


def fields_of(response):
    """What the page's main form would send if nothing were changed."""
    form = html.fromstring(response.text).xpath("//main//form[@method='post']")[0]
    values = {}
    for name, value in form.form_values():
        values.setdefault(name, []).append(value.removeprefix("\n"))
    return values


def submit(client, url, shown=None, headers=None, **changes):
    """Change some fields and send the form. None unticks a box; `shown` is an earlier page."""
    values = fields_of(shown or client.get(url)) | changes
    sent = {name: value for name, value in values.items() if value is not None}
    return client.post(url, sent, headers=headers)


def errors_of(response):
    assert response.status_code == 200
    return {name: " ".join(messages) for name, messages in response.context["form"].errors.items()}
