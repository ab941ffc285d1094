"""The limits that the API states, in its description and in docs/api.md."""

from django.conf import settings

BODY_MEGABYTES = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
MOST_PROCESSES = 2000
USUAL_PAGE, LARGEST_PAGE = 100, 500
MOST_ERRORS = 100
MOST_TOKENS = 20


def requests_per_minute() -> int:
    """For each token. Zero is no limit."""
    return 600 * settings.RATE_FACTOR
