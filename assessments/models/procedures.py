"""The procedure that the issuing body follows, and the tests that it may ask for."""

from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Procedure(models.TextChoices):
    DIRECT = "direct", _("Approval puts an assignment in use")
    UKRAINIAN_LAW = "ukrainian_law", _("Ukrainian law on electronic communications, articles 68–70")


def procedure_field(**options: Any) -> Any:
    return models.CharField(
        _("Procedure"),
        max_length=20,
        choices=Procedure,
        default=Procedure.DIRECT,
        db_default="direct",
        **options,
    )


class SiteTest(models.TextChoices):
    """The measures of article 69(4), which confirm a calculation on the spot."""

    TECHNICAL_CONTROL = "technical_control", _("Primary technical control")
    FIELD_TESTS = "field_tests", _("Field tests")
    TRIAL_OPERATION = "trial_operation", _("Trial operation")
    TEST_SWITCH_ON = "test_switch_on", _("Test switch-on")


class SiteTestReport(models.Model):
    """How one of a conclusion's required tests went. A later report replaces an earlier one."""

    conclusion = models.ForeignKey(
        "assessments.Conclusion", models.PROTECT, related_name="test_reports"
    )
    test = models.CharField(_("Test"), max_length=20, choices=SiteTest)
    passed = models.BooleanField(_("It was passed"))
    note = models.CharField(_("Report"), max_length=500, blank=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    recorded = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_test_display()
