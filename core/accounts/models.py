from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from core.organisations.models import belonging

NAME_COLUMNS = ("username", "first_name", "last_name")


class Role(models.TextChoices):
    """From viewer to administrator, each role may do all that the one before it may."""

    VIEWER = "viewer", _("Viewer")
    PLANNER = "planner", _("Planner")
    REVIEWER = "reviewer", _("Reviewer")
    ADMINISTRATOR = "administrator", _("Administrator")
    # An outsider, who is kept to its own organisation.
    APPLICANT = "applicant", _("Applicant")


class User(AbstractUser):
    role = models.CharField(_("Role"), max_length=20, choices=Role, default=Role.VIEWER)
    organisation = belonging()
    # Of their mail: the one in which they last used the pages.
    language = models.CharField(_("Language"), max_length=8, default="en", db_default="en")
    needs_second_factor = models.BooleanField(
        _("Must use a second factor"), default=False, db_default=False
    )
    # Rises when the user is switched off or on. Sessions and password links are signed with it.
    access_version = models.PositiveIntegerField(default=0, db_default=0, editable=False)

    class Meta:
        ordering = ["username"]
        verbose_name = _("User")

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        """Django's own at version 0, so that an upgrade signs nobody out."""
        of_password: str = super()._get_session_auth_hash(secret)  # type: ignore[misc]
        if not self.access_version:
            return of_password
        signed = f"{of_password} {self.access_version}"
        return salted_hmac("session", signed, secret, algorithm="sha256").hexdigest()

    @property
    def is_applicant(self) -> bool:
        return self.role == Role.APPLICANT

    def within_reach(self, organisation_path: str = "organisation") -> models.Q:
        """For a `visible_to`: an applicant's own organisation's records, and all for the others."""
        if not self.is_applicant:
            return models.Q()
        # An applicant without an organisation must not match the records that have none.
        return models.Q((organisation_path, self.organisation_id or 0))


class Token(models.Model):
    """An API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("Name"), max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    is_read_only = models.BooleanField(_("Read only"), default=False)
    created = models.DateTimeField(default=timezone.now)
    expires = models.DateTimeField()
    revoked = models.DateTimeField(null=True)
    last_used = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("API token")

    def __str__(self) -> str:
        return self.name

    @property
    def is_in_force(self) -> bool:
        return self.revoked is None and self.expires > timezone.now()


class StoredAnswer(models.Model):
    """The answer to a request with an Idempotency-Key, to give again if the request is repeated."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    request_digest = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    headers = models.JSONField()
    body = models.TextField()
    created = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="answer_once")]

    def __str__(self) -> str:
        return self.key


class FormReceipt(models.Model):
    """Shows that a form took effect, and keeps its answer for a repeat. See `core.web.repeats`."""

    # Keyed hashes: of the whole request, of who sent it, and of the page that it came from.
    digest = models.CharField(max_length=64, primary_key=True)
    sender = models.CharField(max_length=64, db_index=True)
    page = models.CharField(max_length=64)
    # Tells apart two requests that are otherwise the same.
    attempt = models.UUIDField()
    # When the form took effect, and later when it was answered.
    at = models.DateTimeField(default=timezone.now, db_index=True)
    # Both are empty until the answer is ready.
    encrypted_answer = models.BinaryField(null=True)
    last_change_id = models.BigIntegerField(null=True)

    def __str__(self) -> str:
        return self.digest


class RequestCount(models.Model):
    """Requests of one caller in the present window. In the database, so that processes share it."""

    key = models.CharField(max_length=64, primary_key=True)
    window_ends_s = models.BigIntegerField(db_index=True)
    requests = models.IntegerField()

    def __str__(self) -> str:
        return self.key
