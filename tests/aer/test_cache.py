from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.cache import cache
from django.core.cache.backends.db import DatabaseCache as DjangosCache
from django.db import connection

from aer.cache import TABLE, DatabaseCache
from facilities.tasks import clear_out

EXPIRED = -1


@pytest.mark.parametrize("backend", [DatabaseCache, DjangosCache], ids=["ours", "Django's"])
def test_set_replaces_and_add_fills_only_an_empty_or_expired_place(db, backend):
    cache = backend(TABLE, {})
    assert cache.add("key", [1.5], None)
    assert not cache.add("key", "second", 60)
    assert cache.get("key") == [1.5]
    cache.set("key", "stale", EXPIRED)
    assert cache.add("key", "fresh", 60)
    assert cache.get("key") == "fresh"
    cache.set("key", "stale", EXPIRED)
    assert cache.get("key") is None


@pytest.mark.django_db(transaction=True)
def test_of_many_who_add_over_an_expired_key_one_wins():
    cache.set("key", "stale", EXPIRED)
    together = Barrier(6)

    def add(number):
        together.wait()
        try:
            return cache.add("key", number, 60)
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as threads:
        wins = list(threads.map(add, range(6)))
    assert wins == [number == cache.get("key") for number in range(6)]
    assert any(wins)
    cache.clear()


def test_no_live_key_is_evicted_however_many_there_are(db):
    cache = DatabaseCache(TABLE, {"OPTIONS": {"MAX_ENTRIES": 3}})
    keys = {f"key{number}": number for number in range(10)}
    cache.set_many(keys, 60)
    assert cache.get_many(keys) == keys


def test_the_daily_clear_out_deletes_what_has_expired(db):
    cache.clear()
    cache.set("stale", 1, EXPIRED)
    cache.set("fresh", 2, 60)
    clear_out.call()
    with connection.cursor() as cursor:
        cursor.execute("SELECT cache_key FROM aer_cache")
        assert cursor.fetchall() == [(cache.make_key("fresh"),)]
