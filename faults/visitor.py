"""A browser without JavaScript: it keeps cookies, and sends forms back as they were shown."""

from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from http.cookies import SimpleCookie
from urllib.parse import urlencode

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from lxml import html

from tests.support.people import PASSWORD
from tests.support.servers import PATIENCE_SECONDS, wait_for


class NoAnswer(Exception):
    """The connection was refused, or was cut before the whole answer came."""


class LockedOut(AssertionError):
    """A password check that is cut short leaves its rate limit locked for ten seconds."""


class ErrorPage(AssertionError):
    def __init__(self, page):
        super().__init__(f"{page.path} answered {page.status}: {page.words}")
        self.page = page


@dataclass(frozen=True)
class Page:
    path: str
    status: int
    location: str | None
    content: bytes

    @property
    def document(self):
        return html.fromstring(self.content.decode())

    @property
    def words(self):
        main = self.document.xpath("//main") if self.content else []
        return " ".join(main[0].text_content().split()) if main else repr(self.content[:200])

    def form(self, holding):
        """The form that has a field of this name, or a button that starts with these words."""
        test = ".//*[@name=$text] or .//button[starts-with(normalize-space(), $text)]"
        forms = self.document.xpath(f"//main//form[{test}]", text=holding)
        assert forms, f"{self.path} has no form with “{holding}”: {self.words}"
        return forms[0]


class Visitor:
    def __init__(self, site, user=None):
        self.site, self.cookies = site, SimpleCookie()
        if user:
            assert wait_for(lambda: self._sign_in(user), "a lockout to end").location == "/"

    def _sign_in(self, user):
        with suppress(LockedOut):
            page = self.get("/accounts/login/")
            return self.send(page, "login", login=user.email, password=PASSWORD)
        return None

    def request(self, method, path, body=None, headers=()):
        cookies = "; ".join(f"{name}={kept.coded_value}" for name, kept in self.cookies.items())
        connection = HTTPConnection("127.0.0.1", self.site.port, timeout=PATIENCE_SECONDS)
        try:
            connection.request(method, path, body, {"Cookie": cookies, **dict(headers)})
            response = connection.getresponse()
            content = response.read()
        except (ConnectionError, HTTPException) as error:
            raise NoAnswer(path) from error
        finally:
            connection.close()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return Page(path, response.status, response.headers["Location"], content)

    def get(self, path):
        page = _unless_error(self.request("GET", path))
        return self.get(page.location) if page.location else page

    def send(self, page, holding, **typed):
        """The redirect is not followed: it is the acknowledgment, whatever happens next."""
        form = page.form(holding)
        values = dict(form.form_values()) | typed
        if form.get("enctype") == "multipart/form-data":
            kind, body = MULTIPART_CONTENT, encode_multipart(BOUNDARY, values)
        else:
            kind, body = "application/x-www-form-urlencoded", urlencode(values)
        headers = {"Content-Type": kind, "Origin": self.site.url}
        answer = _unless_error(self.request("POST", form.action or page.path, body, headers))
        if "Too many wrong tries" in answer.words:
            raise LockedOut(answer.words[:300])
        assert answer.status == 302, f"{page.path} did not take the form: {answer.words[:600]}"
        return answer


def _unless_error(page):
    if page.status >= 400:
        raise ErrorPage(page)
    return page


def assert_plain_error(page):
    assert page.status == 503, page.words
    assert "What you saved earlier is safe" in page.words
    for leak in (b"Traceback", b".py", b"Error", b"sqlite", b"psycopg"):
        assert leak not in page.content
