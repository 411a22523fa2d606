from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import include, path, re_path
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_page
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework.routers import SimpleRouter

from assessments.api import (
    applications,
    colleagues,
    conclusions,
    jobs,
    recalls,
    runs,
    stations,
    term_requests,
    tools,
)
from core.accounts import api as accounts
from core.organisations import api as organisations
from core.records import api as records
from core.web.middleware import POLICY, refusal
from core.webhooks import api as webhooks
from equipment import api as equipment
from sites.api import imports as import_api
from sites.api import register as sites

router = SimpleRouter()
for prefix, resource in {
    "equipment": equipment.Cards,
    "sites": sites.Sites,
    "stations": stations.Stations,
    "antennas": sites.Antennas,
    "isolations": sites.Isolations,
    "frequency-ranges": sites.FrequencyRanges,
    "assignments": sites.Assignments,
    "applications": applications.Applications,
    "proposals": applications.Proposals,
    "renewals": term_requests.Renewals,
    "endings": term_requests.Endings,
    "comments": colleagues.Comments,
    "handovers": colleagues.Handovers,
    "assessments": runs.Runs,
    "tools": tools.Tools,
    "jobs": jobs.Queue,
    "imports": import_api.Imports,
    "conclusions": conclusions.Conclusions,
    "recalls": recalls.Recalls,
    "verification": conclusions.Verification,
    "issuer": conclusions.Issuers,
    "changes": records.Changes,
    "users": accounts.Users,
    "organisations": organisations.Organisations,
    "tokens": accounts.Tokens,
    "webhooks": webhooks.Webhooks,
    "deliveries": webhooks.Deliveries,
}.items():
    router.register(prefix, resource, basename=f"api-{prefix}")


@login_not_required
def documentation(request: HttpRequest) -> HttpResponse:
    response = render(request, "api/documentation.html")
    # Swagger UI styles its elements inline; scripts stay as strict as on every other page.
    response["Content-Security-Policy"] = POLICY.replace(
        "style-src 'self'", "style-src 'self' 'unsafe-inline'"
    )
    return response


@login_not_required
@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    return refusal(request, 404, "not_found", _("There is no such route. Routes end in a slash."))


urlpatterns = [
    path("v1/", include(router.urls)),
    # It takes a second to make, and anyone may ask for it.
    path(
        "schema/",
        cache_page(3_600)(SpectacularJSONAPIView.as_view(authentication_classes=[])),
        name="api-schema",
    ),
    path("docs/", documentation, name="api-docs"),
    re_path(r"^v1/", no_such_route, name="api-unknown"),
]
