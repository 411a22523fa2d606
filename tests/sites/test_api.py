from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.models import Run
from core.accounts.models import Token
from core.records.models import Change
from sites.models import Assignment, Site
from tests.support.builders import example, result_of

V1 = "/api/v1"


def paths(response):
    assert response.status_code == 400, response.text
    return [error["path"] for error in response.json()["errors"]]


@pytest.fixture
def api(api_of):
    return api_of("reviewer")


@pytest.fixture
def rows(api):
    api.post(f"{V1}/sites/", {"name": "Tower", "external_id": "S"})
    api.post(f"{V1}/antennas/", {"site": {"external_id": "S"}, "name": "A", "external_id": "A"})
    on = {"site": {"external_id": "S"}, "antenna": {"external_id": "A"}, "kind": "transmitter"}
    return [
        {**on, "external_id": f"L{n}", "name": f"T{n}", "frequency_mhz": 150 + n} for n in range(3)
    ]


@pytest.mark.usefixtures("blank_pages")
def test_the_short_way(api, work):
    accepted = api.post(f"{V1}/assessments/", {"method": "gost", "site_file": example("roof")})
    url = accepted.json()["url"]
    assert (accepted.status_code, accepted.json()["state"]) == (202, "queued")
    assert api.get(f"{url}result/").status_code == 409
    work()
    assert (api.get(url).json()["state"], api.get(url).json()["progress"]) == ("done", 1)
    assert api.get(f"{url}result/").json() == result_of(example("roof"))
    budget = api.get(f"{url}budget/", {"receiver": "Utility RX", "transmitter": "Paging TX"}).json()
    assert budget[0]["budget"][0]["rows"][0]["value"] == 14
    assert paths(api.post(f"{url}conclusion/", {"outcome": "positive"})) == ["outcome"]
    conclusion = api.post(f"{url}conclusion/").json()["url"]
    work()
    issued = api.get(conclusion).json()
    assert (issued["state"], issued["outcome"]) == ("issued", "negative")
    assert (
        api.get(f"{conclusion}pdf/", headers={"Accept": "application/pdf"}).content[:5] == b"%PDF-"
    )
    token = issued["verification_url"].split("/")[-2]
    assert api.post(f"{V1}/verification/", {"token": token}).json()["status"] == "valid"


def test_errors_have_one_shape_with_paths(api):
    broken = example("roof")
    broken["transmitters"][2]["frequency_mhz"] = -1
    order = {"method": "gost", "site_file": broken}
    assert paths(api.post(f"{V1}/assessments/", order)) == [
        "site_file.transmitters[2].frequency_mhz"
    ]
    assert paths(api.post(f"{V1}/sites/", {"name": "x", "nmae": 1})) == ["nmae"]
    assert paths(api.get(f"{V1}/sites/?ordering=colour")) == ["ordering"]
    for response in (api.get(f"{V1}/sites/9/"), api.get(f"{V1}/nothing"), api.put(f"{V1}/sites/")):
        assert response.json().keys() == {"code", "message", "errors"}


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"[" * 100_000, 400),
        (b" " * 21 * 2**20, 413),
        (b" " * 26 * 2**20, 413),
        (b'{"name": NaN}', 400),
    ],
    ids=["nested", "large", "larger", "nan"],
)
def test_oversized_and_nested_bodies_are_refused(api, body, status):
    assert api.post(f"{V1}/sites/", body, content_type="application/json").status_code == status


def test_bulk_upsert_creates_updates_and_leaves_alone(api, rows):
    dry = api.post(f"{V1}/assignments/bulk/?dry_run=true", rows).json()
    assert (dry["created"], Assignment.objects.count()) == (3, 0)
    api.post(f"{V1}/assignments/bulk/", rows[:2])
    again = api.post(f"{V1}/assignments/bulk/", [{"external_id": "L0", "power_dbw": 9}, *rows[1:]])
    assert [row["outcome"] for row in again.json()["records"]] == [
        "updated",
        "unchanged",
        "created",
    ]
    assert list(Assignment.objects.values_list("frequency_mhz", "power_dbw", "revision")) == [
        (150, 9, 2),
        (151, None, 1),
        (152, None, 1),
    ]


def test_bulk_upsert_is_all_or_none_with_errors_by_record(api, rows):
    logged = Change.objects.count()
    bad = [
        rows[0],
        rows[1] | {"frequency_mhz": -1},
        rows[2] | {"antenna": {"external_id": "none"}},
        rows[0],
        rows[0] | {"external_id": "other"},
        rows[2] | {"external_id": "X", "sensitivity_dbw": -140},
    ]
    assert paths(api.post(f"{V1}/assignments/bulk/", bad)) == [
        *("[1].frequency_mhz", "[2].antenna", "[3].external_id", "[4].name", "[5].sensitivity_dbw")
    ]
    assert (Assignment.objects.count(), Change.objects.count()) == (0, logged)


def test_lists_filter_order_and_page(api, rows):
    api.post(f"{V1}/assignments/bulk/", rows)
    query = "site__external_id=S&frequency_mhz__gte=151&ordering=-frequency_mhz&page_size=1"
    first = api.get(f"{V1}/assignments/?{query}").json()
    names = [page["results"][0]["name"] for page in (first, api.get(first["next"]).json())]
    assert (first["count"], names) == (2, ["T2", "T1"])


def test_what_is_read_can_be_put_back(api, roof):
    for name in ("sites", "antennas", "assignments", "isolations"):
        for record in api.get(f"{V1}/{name}/").json()["results"]:
            assert api.put(f"{V1}/{name}/{record['id']}/", record).json() == record


def test_if_match_guards_changes_and_deletions(api):
    created = api.post(f"{V1}/sites/", {"name": "Tower"})
    url, old = created["Location"], {"If-Match": created["ETag"]}
    changed = api.patch(url, {"name": "Mast"}, headers=old)
    assert (changed.status_code, changed["ETag"]) == (200, api.get(url)["ETag"])
    assert api.patch(url, {"name": "Lost"}, headers=old).status_code == 412
    assert api.delete(url, headers=old).status_code == 412
    assert api.delete(url, headers={"If-Match": changed["ETag"]}).status_code == 204


def test_a_repeated_post_takes_effect_once(api, api_of):
    order, key = {"method": "gost", "site_file": example("roof")}, {"Idempotency-Key": "k"}
    first, second = (api.post(f"{V1}/assessments/", order, headers=key) for _ in range(2))
    assert (second.status_code, second.json(), Run.objects.count()) == (202, first.json(), 1)
    assert (
        api.post(f"{V1}/assessments/", order | {"method": "course"}, headers=key).status_code == 422
    )
    assert api_of("planner").post(f"{V1}/assessments/", order, headers=key).json() != first.json()


def test_the_feed_goes_on_from_a_cursor_and_has_deletions(api, rows):
    cursor = api.get(f"{V1}/changes/").json()["cursor"]
    [created] = api.post(f"{V1}/assignments/bulk/", rows[:1]).json()["records"]
    api.delete(f"{V1}/assignments/{created['id']}/")
    first = api.get(f"{V1}/changes/?after={cursor}&limit=1").json()
    second = api.get(f"{V1}/changes/?after={first['cursor']}").json()
    assert (first["has_more"], second["has_more"]) == (True, False)
    assert [(c["action"], c["external_id"]) for c in first["results"] + second["results"]] == [
        ("created", "L0"),
        ("deleted", "L0"),
    ]


def test_a_site_in_use_is_a_conflict_unless_told_otherwise(api, rows):
    api.post(f"{V1}/assignments/bulk/", rows)
    url = f"{V1}/sites/{Site.objects.get().pk}/"
    assert api.delete(url).json()["errors"][0]["message"] == "Assignment: T0"
    assert api.delete(f"{url}?with_assignments=true").status_code == 204


def test_an_application_goes_through_the_api(api, api_of, roof, work):
    planner, url = api_of("planner"), f"{V1}/applications/{roof.pk}/"
    planner.patch(f"{V1}/proposals/{roof.proposals.get().pk}/", {"frequency_mhz": 151})
    assert planner.patch(url, {"state": "approved"}).json()["state"] == "draft"
    assert planner.post(f"{url}assess/").status_code == 202
    planner.post(f"{url}submit/")
    work()
    assert api.post(f"{url}decide/", {"decision": "approve"}).json()["state"] == "approved"
    assert Assignment.objects.get(name="Paging TX").frequency_mhz == 151


def test_tokens_are_hashed_expire_and_can_be_revoked(api, client):
    made = api.post(
        f"{V1}/tokens/", {"name": "mine", "days": 3000}, headers={"Idempotency-Key": "t"}
    ).json()

    def status():
        return client.get(
            f"{V1}/sites/", headers={"Authorization": f"Bearer {made['token']}"}
        ).status_code

    assert made["token"] not in str(Token.objects.values()) + api.get(f"{V1}/tokens/").text
    again = api.post(
        f"{V1}/tokens/", {"name": "mine", "days": 3000}, headers={"Idempotency-Key": "t"}
    )
    assert "token" not in again.json()
    own = Token.objects.filter(pk=made["id"])
    assert (status(), own.get().expires < timezone.now() + timedelta(days=366)) == (200, True)
    own.update(expires=timezone.now())
    assert status() == 401
    own.update(expires=timezone.now() + timedelta(days=1))
    api.delete(f"{V1}/tokens/{made['id']}/")
    assert status() == 401


def test_the_rate_limit_says_when_to_come_back(api, settings):
    settings.API_REQUESTS_PER_MINUTE = 2
    answers = [api.get(f"{V1}/sites/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert 0 < int(answers[2]["Retry-After"]) <= 60
