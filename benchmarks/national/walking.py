"""The addresses to ask for. Routes, filters and orderings are read from the application itself."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

from django.test import Client
from django.urls import get_resolver, reverse

from benchmarks.national.filling import FIRST_ID
from core.accounts.models import User
from core.accounts.tokens import create_token
from core.api.listing import Filters
from emcsite.api_urls import router

SEARCHED_LISTS = ("sites", "assignments", "cards", "applications", "runs", "conclusions", "changes")
# Nothing, a few, very many, words that SQLite cannot fold, and words too short for any index.
SEARCHES = ("nowhere", "1234", "1", "немає", "оператор", "львів 12", "оператор zz")
# Of the largest operator, at a site in the city: its pages compare its run with every neighbour.
SUBMITTED_ID = FIRST_ID + 261
FURTHER_PAGES = (
    f"/applications/{SUBMITTED_ID}/",
    f"/applications/{SUBMITTED_ID}/decide/",
    f"/assessments/{SUBMITTED_ID}/",
    f"/assessments/{SUBMITTED_ID}/conclusion/",
    "/assignments/?kind=receiver&page=999999",
    f"/assignments/?site={FIRST_ID}",
    "/applications/?state=submitted&page=999999",
    f"/applications/?site={FIRST_ID}",
    f"/assessments/?site={FIRST_ID}",
    f"/changes/?scope=site:{FIRST_ID}",
    "/sites/?archived",
    "/sites/?menu&q=львів",
    "/equipment/?menu&kind=receiver&q=12",
    f"/sites/{FIRST_ID}/assignments/new/transmitter/",
    "/verify/token0/",
    "/jobs/?page=50",
    "/api/v1/jobs/?page=last",
    "/users/?page=50",
    "/users/?q=koval+12",
    f"/users/{FIRST_ID + 3}/hand-over/",
    f"/users/{FIRST_ID + 3}/hand-over/?menu&q=12",
    "/account/tokens/?page=100",
    "/webhooks/?page=1800",
    "/api/v1/deliveries/?state=failed",
    f"/api/v1/changes/?after={FIRST_ID}&record_type=conclusion",
    f"/api/v1/changes/?record_type=assignment&record_id={FIRST_ID}",
    f"/api/v1/changes/?record_id={FIRST_ID}",
)


def client_of(role: str) -> Client:
    """An applicant is of the largest operator."""
    organisation_id = FIRST_ID if role == "applicant" else None
    user, _ = User.objects.get_or_create(
        username=role, defaults={"role": role, "organisation_id": organisation_id}
    )
    secret = create_token(user, "benchmark")[1]
    client = Client(headers={"Authorization": f"Bearer {secret}", "Host": "localhost"})
    client.force_login(user)
    return client


def addresses(client: Client, with_queries: bool = True) -> Iterator[str]:
    yield from _plain_routes(get_resolver().url_patterns)
    yield from FURTHER_PAGES
    if not with_queries:
        return
    for name in SEARCHED_LISTS:
        for page in (3_000, 999_999):
            yield f"{reverse(name)}?page={page}"
        for words in SEARCHES:
            yield f"{reverse(name)}?{urlencode({'q': words})}"
        yield f"{reverse(name)}?{urlencode({'q': SEARCHES[2], 'page': 1_500})}"
    for prefix, resource, _name in router.registry:
        if hasattr(resource, "filterset_fields"):
            yield from _api_queries(client, f"/api/v1/{prefix}/", resource)


def _plain_routes(patterns: Any) -> Iterator[str]:
    """Each route that needs no argument, or only a record's id."""
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            yield from _plain_routes(pattern.url_patterns)
        elif pattern.name in ("api-schema", "api-unknown", "readyz"):
            continue
        elif (arguments := list(pattern.pattern.regex.groupindex)) in ([], ["pk"]):
            yield reverse(pattern.name, args=[FIRST_ID] * len(arguments))


def _api_queries(client: Client, address: str, resource: Any) -> Iterator[str]:
    middle = client.get(address).json().get("count", 0) // 200 + 1
    for name in resource.ordering_fields:
        for ordering, page in ((name, "last"), (f"-{name}", 1), (f"-{name}", middle)):
            yield f"{address}?ordering={ordering}&page={page}"
    records = resource.queryset.model._base_manager.filter(pk=FIRST_ID)
    filters = Filters().get_filterset_class(resource, resource.queryset).base_filters
    for name, known in filters.items():
        for value in records.values_list(known.field_name, flat=True):
            if value is not None:
                yield f"{address}?{urlencode({name: value, 'page': 'last'})}"
