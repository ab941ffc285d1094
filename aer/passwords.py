from django.contrib.auth.hashers import Argon2PasswordHasher


class LeanArgon2Hasher(Argon2PasswordHasher):
    """OWASP's Argon2id settings. Django's take 100 MB each, and many farms sign at once."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1
