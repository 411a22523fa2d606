from django.urls import include, path

from core.mail.views import unsent_mail
from core.web import health

urlpatterns = [
    path("healthz", health.alive, name="healthz"),
    path("readyz", health.ready, name="readyz"),
    path("api/", include("emcsite.api_urls")),
    path("mail/", unsent_mail, name="unsent-mail"),
    path("webhooks/", include("core.webhooks.urls")),
    path("organisations/", include("core.organisations.urls")),
    path("", include("core.accounts.urls")),
    path("", include("core.records.urls")),
    path("equipment/", include("equipment.urls")),
    path("", include("sites.urls")),
    path("", include("assessments.urls")),
]
