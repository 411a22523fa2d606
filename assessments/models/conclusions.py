import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessments.models.procedures import Procedure, procedure_field
from assessments.models.runs import Run, WithoutBlobs
from compute.results.notes import conditions_in
from compute.results.result import Note
from core.accounts.models import User

# What is chosen when a conclusion is asked for.
TERMS = [
    *("outcome", "language", "applicant", "conditions", "reason", "valid_until"),
    *("is_draft", "supersedes", "superseding_reason", "required_tests"),
]


class Outcome(models.TextChoices):
    POSITIVE = "positive", _("Positive")
    FIELD_TESTS = "field_tests", _("Positive, subject to field tests")
    SPECIAL_CONDITIONS = "special_conditions", _("Positive, with special conditions")
    LIMITED_TERM = "limited_term", _("Positive, for a limited term")
    NEGATIVE = "negative", _("Negative")


class Reservation(Note):
    """A result's reservation, with the method whose result it is."""

    method: str


class Issuer(models.Model):
    """The body that issues conclusions. There is one row, or none."""

    name = models.CharField(_("Issuing body"), max_length=200, blank=True)
    address = models.CharField(_("Address"), max_length=200, blank=True)
    number_prefix = models.CharField(_("Prefix of numbers"), max_length=20, blank=True)
    needs_second_person = models.BooleanField(
        _("The reviewer must not be the author"),
        default=False,
        db_default=False,
        help_text=_("Whoever wrote an application can neither decide it nor issue its conclusion."),
    )
    procedure = procedure_field(
        help_text=_(
            "Under the law, earlier applications count against later ones, and an approved "
            "assignment stays planned until its holder gives notice."
        )
    )
    logo = models.BinaryField(_("Logo"), null=True)

    class Meta:
        verbose_name = _("Issuing body")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Issuer":
        return cls.objects.first() or cls(pk=1)

    @classmethod
    def follows_law(cls) -> bool:
        return cls.objects.filter(procedure=Procedure.UKRAINIAN_LAW).exists()


def new_token() -> str:
    return secrets.token_hex(16)


class Conclusion(models.Model):
    """Once issued, only `state` and the withdrawal columns ever change."""

    class State(models.TextChoices):
        PENDING = "pending", _("Being prepared")
        FAILED = "failed", _("Failed")
        DRAFT = "draft", _("Draft")
        ISSUED = "issued", _("Issued")
        REVOKED = "revoked", _("Revoked")
        SUPERSEDED = "superseded", _("Superseded")

    run = models.ForeignKey(Run, models.PROTECT, related_name="conclusions")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    state = models.CharField(_("State"), max_length=20, choices=State, default=State.PENDING)
    is_draft = models.BooleanField(default=False)
    language = models.CharField(_("Language"), max_length=5, choices=settings.LANGUAGES)
    outcome = models.CharField(_("Outcome"), max_length=20, choices=Outcome)
    applicant = models.CharField(_("Applicant"), max_length=200, blank=True)
    conditions = models.TextField(_("Conditions"), max_length=2_000, blank=True)
    reason = models.TextField(
        _("Reason"),
        max_length=1_000,
        blank=True,
        help_text=_("Needed for a positive outcome when the computed verdict is not compatible."),
    )
    valid_until = models.DateField(_("Valid until"), null=True, blank=True)
    supersedes = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Supersedes"),
    )
    superseding_reason = models.CharField(_("Why it is superseded"), max_length=500, blank=True)
    # The issuing body's when it was ordered, and the codes of `SiteTest` that it asks for.
    procedure = procedure_field(editable=False)
    required_tests = models.JSONField(_("Required tests"), default=list, db_default=[], blank=True)
    token = models.CharField(max_length=32, unique=True, default=new_token)
    base_url = models.CharField(max_length=300)
    # When it was asked for. Null if release 1.1 or an earlier one took the order.
    ordered = models.DateTimeField(null=True, editable=False)
    error = models.TextField(blank=True)
    # Those that its file lists. Null if its engine looked for none.
    reservations = models.JSONField(null=True, editable=False)

    serial = models.PositiveIntegerField(null=True, unique=True)
    number = models.CharField(_("Number"), max_length=40, blank=True)
    issuer_name = models.CharField(max_length=200, blank=True)
    issued = models.DateTimeField(null=True)
    pdf = models.BinaryField(null=True)
    sha256 = models.CharField(max_length=64, blank=True, db_index=True)

    withdrawn = models.DateTimeField(null=True)
    withdrawal_reason = models.CharField(_("Reason"), max_length=500, blank=True)
    superseded_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")

    objects = WithoutBlobs()

    class Meta:
        ordering = ["-id"]
        base_manager_name = "objects"
        verbose_name = _("Conclusion")
        indexes = [models.Index(fields=["number"])]

    def __str__(self) -> str:
        if self.number:
            return gettext("Conclusion No. %(number)s") % {"number": self.number}
        return gettext("Draft conclusion") if self.is_draft else gettext("Conclusion")

    def get_absolute_url(self) -> str:
        return reverse("conclusion", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> "models.QuerySet[Conclusion]":
        formal_or_own = models.Q(is_draft=False) | models.Q(author=user)
        return cls.objects.filter(formal_or_own, user.within_reach("run__organisation"))

    @property
    def applying_organisation_id(self) -> int | None:
        return self.run.organisation_id

    @property
    def filter_conditions(self) -> list[Note]:
        """The rejection that its reservations ask of filters. A negative one sets no terms."""
        return [] if self.outcome == Outcome.NEGATIVE else conditions_in(self.reservations or ())

    @property
    def verification_url(self) -> str:
        return self.base_url + reverse("verify-link", args=[self.token])

    @property
    def is_expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < timezone.localdate()


class Recheck(models.Model):
    """What a later engine computes for an issued conclusion."""

    conclusion = models.ForeignKey(Conclusion, models.CASCADE, related_name="rechecks")
    engine = models.CharField(max_length=20)
    is_confirmed = models.BooleanField()
    changes = models.JSONField(default=list)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["-conclusion_id"]
        constraints = [
            models.UniqueConstraint(fields=["conclusion", "engine"], name="recheck_once")
        ]

    def __str__(self) -> str:
        return f"conclusion {self.conclusion_id} by engine {self.engine}"


class DetachedSignature(models.Model):
    """A signature of the issued PDF, made elsewhere. It is kept, and not verified here."""

    conclusion = models.ForeignKey(Conclusion, models.PROTECT, related_name="detached_signatures")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    file_name = models.CharField(max_length=200)
    content = models.BinaryField()
    attached = models.DateTimeField(default=timezone.now)

    objects = WithoutBlobs()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file_name

    @property
    def name_parts(self) -> tuple[str, str]:
        name, _dot, extension = self.file_name.rpartition(".")
        return (name, extension) if name and extension.isalnum() else (self.file_name, "p7s")
