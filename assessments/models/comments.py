from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from assessments.models.applications import Application
from core.accounts.models import User
from sites.models.proposable import OfAnApplication


class Comment(OfAnApplication, models.Model):
    """Whoever sees the application sees it. It never changes, as a decision may rest on it."""

    application = models.ForeignKey(
        Application, models.CASCADE, related_name="comments", verbose_name=_("Application")
    )
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    text = models.TextField(_("Comment"), max_length=4_000)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("Comment")

    def __str__(self) -> str:
        return Truncator(" ".join(self.text.split())).chars(60)

    def get_absolute_url(self) -> str:
        return f"{self.application.get_absolute_url()}#comments"

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Comment]":
        return cls.objects.filter(application__in=Application.visible_to(user))
