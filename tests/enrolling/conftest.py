import pytest

from letters import mailings


@pytest.fixture
def no_letters(monkeypatch):
    """For tests that run the worker for its mail. The letters stay unprinted, and readable."""
    monkeypatch.setattr(mailings, "_content", lambda mailing: None)
