"""The facility list, the activity log, and what all this app's lists have in common."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from facilities import invitations, membership
from facilities.models import Facility, LogEntry, Membership, Role, StaffRole
from tests.support.people import client_for, make_facility, make_user

STAFF_LISTS = ["list", "requests", "activity", "staff", "accounts", "mail"]


def names_in(response):
    return [row.record.name for row in response.context["table"].rows]


def queries_for(client, url):
    with CaptureQueriesContext(connection) as queries:
        assert client.get(url).status_code == 200
    return len(queries)


def test_staff_search_the_facilities(reviewer, facility, neighbor):
    def search(**query):
        return names_in(client_for(reviewer).get(reverse("facilities:list"), query))

    assert search(q="dairy example") == search(q="999001") == ["Example Dairy"]
    assert search(signer="no") == ["Example Dairy"]
    assert search(signer="yes") == ["Other Farm"]
    assert search(sort="-signer_count") == ["Other Farm", "Example Dairy"]


def test_staff_add_a_facility_whose_ids_are_its_own(reviewer, facility):
    client, url = client_for(reviewer), reverse("facilities:create")
    refused = client.post(url, {"name": "New Farm", "district_id": "999001", "latitude": "91"})
    assert refused.context["form"].errors == {
        "district_id": ["Example Dairy already has this ID."],
        "latitude": ["This cannot be more than 90."],
    }

    client.post(url, {"name": "New Farm", "district_id": "999005", "place_id": "999001"})

    added = Facility.objects.get(place_id="999001")
    assert added.log.get().user == reviewer
    assert not added.memberships.exists()


def test_a_stale_edit_saves_only_what_it_changed(reviewer, facility):
    client, url = client_for(reviewer), reverse("facilities:edit", args=[facility.pk])
    page = client.get(url)
    assert 'name="initial-city"' in page.text
    shown = {field.name: field.value() or "" for field in page.context["form"]}
    Facility.objects.update(city="Newtown")

    initial = {f"initial-{name}": value for name, value in shown.items()}
    client.post(url, {**shown, **initial, "place_id": "900004", "owner": ""})

    facility.refresh_from_db()
    assert (facility.city, facility.place_id, facility.owner) == ("Newtown", "900004", "")
    assert "Place ID from blank to “900004”" in facility.log.get().text


@pytest.mark.parametrize("query", [{}, {"export": "csv"}, {"q": "entry"}])
def test_a_farm_sees_only_its_own_open_entries(facility, viewer, neighbor, reviewer, query):
    LogEntry.objects.create(facility=facility, text="Open entry")
    LogEntry.objects.create(facility=facility, text="Internal entry", internal=True)
    LogEntry.objects.create(facility=neighbor.memberships.get().facility, text="Their entry")
    url = reverse("facilities:log", args=[facility.pk])

    def seen_by(user):
        page = client_for(user).get(url, query).getvalue().decode()
        return [word for word in ("Open", "Internal", "Their") if f"{word} entry" in page]

    assert seen_by(viewer) == ["Open"]
    assert seen_by(reviewer) == ["Open", "Internal"]
    assert client_for(neighbor).get(url, query).status_code == 404


def test_the_log_is_searched_by_pacific_day(reviewer):
    late = datetime(2025, 3, 17, 23, 59, tzinfo=ZoneInfo("America/Los_Angeles"))
    LogEntry.objects.create(at=late, text="Filed")
    client, url = client_for(reviewer), reverse("facilities:activity")
    assert "Mar 17, 2025, 11:59 p.m." in client.get(url, {"until": "2025-03-17"}).text
    assert "No activity to show" in client.get(url, {"since": "2025-03-18"}).text


def test_the_log_is_only_added_to(facility):
    entry = LogEntry.objects.create(facility=facility, text="As written")
    for change in (entry.save, entry.delete, facility.log.all().delete, facility.log.update):
        with pytest.raises(TypeError, match="only ever added to"):
            change()


@pytest.mark.parametrize("name", STAFF_LISTS)
def test_a_list_downloads_and_survives_a_junk_query(name, administrator, facility, neighbor):
    membership.ask_for_access(neighbor, facility, Role.VIEWER, "")
    client, url = client_for(administrator), reverse(f"facilities:{name}")
    junk = {"q": "\0", "page": "-9e9", "sort": "password", "signer": "?", "since": "0001-01-01"}
    assert client.get(url, {**junk, "until": "9999-12-31"}).status_code == 200
    assert client.get(url, {"export": "xlsx"}).status_code == 200
    table = client.get(url, {"export": "csv"}).getvalue().decode()
    assert len(table.splitlines()) > 1
    assert "<" not in table
    for column in client.get(url).context["table"].columns:
        assert client.get(url, {"sort": column.name}).status_code == 200
    assert client_for(neighbor).get(url).status_code == 403


def test_queries_do_not_grow_with_rows(administrator, signer, facility):
    staff, farm = client_for(administrator), client_for(signer)
    pages = [
        *((staff, reverse(f"facilities:{name}")) for name in STAFF_LISTS),
        (farm, reverse("facilities:members", args=[facility.pk])),
        (farm, reverse("facilities:log", args=[facility.pk])),
        (farm, reverse("facilities:account")),
        (farm, reverse("facilities:request_access") + "?q=farm"),
    ]

    def count_after_adding(numbers):
        for n in numbers:
            Membership.objects.create(
                facility=make_facility(f"Farm {n}", str(n)), user=signer, role=Role.VIEWER
            )
            make_user(f"member{n}", facility, Role.VIEWER)
            membership.ask_for_access(make_user(f"asker{n}"), facility, Role.VIEWER, "")
            invitations.invite(f"guest{n}@example.com", facility, Role.VIEWER, by=signer)
            invitations.invite(f"staff{n}@example.com", None, StaffRole.REVIEWER, by=administrator)
        return {url: queries_for(client, url) for client, url in pages}

    assert count_after_adding([1]) == count_after_adding(range(2, 11))


def test_staff_can_edit_a_facility_whose_farm_gave_a_precise_latitude(reviewer, facility):
    entries = {"name": "Renamed Dairy", "latitude": "33.123456789012"}
    url = reverse("facilities:edit", args=[facility.pk])
    assert client_for(reviewer).post(url, entries).status_code == 302
