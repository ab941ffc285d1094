"""Settings for a real server whose `/download` fails halfway."""

from django.http import StreamingHttpResponse

from aer.settings import *  # noqa: F403
from aer.settings import MIDDLEWARE

MIDDLEWARE = [*MIDDLEWARE, f"{__name__}.failing_download"]


def half_a_file(typed):
    yield b"row\n" * 50_000
    raise ValueError(typed)


def failing_download(get_response):
    def middleware(request):
        if request.path == "/download":
            return StreamingHttpResponse(half_a_file(request.GET["typed"]))
        return get_response(request)

    return middleware
