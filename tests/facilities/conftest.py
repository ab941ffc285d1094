import pytest


@pytest.fixture
def no_mail_server(settings):
    settings.HAS_MAIL_SERVER = False
    settings.ACCOUNT_EMAIL_VERIFICATION = "none"
    settings.MFA_ALLOW_UNVERIFIED_EMAIL = True
