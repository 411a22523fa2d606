"""An assignment's legal life: its stage, licence and term."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from compute.sitefile.document import RecordEntry
from compute.sitefile.radios import LICENCE_KEYS
from compute.sitefile.values import tidy_text


class Stage(models.TextChoices):
    PLANNED = "planned", _("Planned")
    IN_USE = "in_use", _("In use")
    LAPSED = "lapsed", _("Lapsed")
    ENDED = "ended", _("Ended")


LIVE_STAGES = (Stage.PLANNED, Stage.IN_USE)
PAST_STAGES = (Stage.LAPSED, Stage.ENDED)
# What `is_live` reads. An index that is to answer a list by itself must hold them.
LIVE_COLUMNS = ("stage", "valid_until", "lapses_at_term")
TERM_COLUMNS = ("licence_number", "valid_from", "valid_until", "lapses_at_term")
WARNING_DAYS = 30


class _Today(models.Expression):
    """The day on which the query runs, however long ago it was built."""

    def __init__(self) -> None:
        super().__init__(models.DateField())

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return compiler.compile(models.Value(timezone.localdate()))


def term_has_run_out() -> models.Q:
    return models.Q(lapses_at_term=True, valid_until__lt=_Today())


def is_live() -> models.Q:
    """By the date too, so that a term counts from the day it passes, recorded or not."""
    # As negations, which keep SQLite from reading the table by the index of stages.
    return ~models.Q(stage__in=PAST_STAGES) & ~term_has_run_out()


def is_running_out() -> models.Q:
    """It will lapse within the days of warning."""
    today = timezone.localdate()
    soon = (today, today + timedelta(days=WARNING_DAYS))
    return models.Q(stage__in=LIVE_STAGES, lapses_at_term=True, valid_until__range=soon)


def outlasts_its_term() -> models.Q:
    """It still counts, though the last day that another registry gave it has passed."""
    return models.Q(stage__in=LIVE_STAGES, lapses_at_term=False, valid_until__lt=_Today())


def in_stage(stage: str) -> models.Q:
    """Those whose `present_stage` this is."""
    if stage in LIVE_STAGES:
        return models.Q(stage=stage) & ~term_has_run_out()
    unrecorded = models.Q(stage__in=LIVE_STAGES) & term_has_run_out()
    return models.Q(stage=stage) | unrecorded if stage == Stage.LAPSED else models.Q(stage=stage)


class Live(models.Manager[Any]):
    def get_queryset(self) -> "models.QuerySet[Any]":
        return super().get_queryset().filter(is_live())


class Licensed(models.Model):
    """Only `sites.actions.stages` takes a record into a past stage, and nothing takes it out."""

    stage = models.CharField(
        _("Stage"), max_length=20, choices=Stage, default=Stage.IN_USE, db_default="in_use"
    )
    licence_number = models.CharField(
        _("Licence number"), max_length=80, blank=True, default="", db_default=""
    )
    valid_from = models.DateField(_("Valid from"), null=True, blank=True)
    valid_until = models.DateField(
        _("Valid until"), null=True, blank=True, help_text=_("The last day of its term.")
    )
    lapses_at_term = models.BooleanField(
        _("It lapses when its term ends"),
        default=True,
        db_default=True,
        help_text=_(
            "It then leaves every assessment for good. Clear this if the date is only a copy of "
            "another registry's, where the licence may be renewed."
        ),
    )
    conclusion = models.ForeignKey(
        "assessments.Conclusion",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="assignments",
        verbose_name=_("Conclusion"),
        db_index=False,
    )
    is_extended = models.BooleanField(
        _("Its planned term has been extended"), default=False, db_default=False
    )
    ended_on = models.DateField(_("Ended on"), null=True, blank=True)
    end_reason = models.CharField(
        _("Why it ended"), max_length=500, blank=True, default="", db_default=""
    )
    # The `valid_until` of which its holder has been warned.
    warned_of = models.DateField(null=True, editable=False)

    class Meta:
        abstract = True

    @property
    def is_overdue(self) -> bool:
        """Whether its last day has passed, whether or not that makes it lapse."""
        return self.valid_until is not None and self.valid_until < timezone.localdate()

    @property
    def present_stage(self) -> Stage:
        has_lapsed = self.stage in LIVE_STAGES and self.lapses_at_term and self.is_overdue
        return Stage.LAPSED if has_lapsed else Stage(self.stage)

    @property
    def is_past(self) -> bool:
        return self.present_stage in PAST_STAGES

    def licence_entry(self) -> RecordEntry:
        """Its licence number and dates, as a site file has them."""
        return {key: str(value) for key in LICENCE_KEYS if (value := getattr(self, key))}

    def take_copied_licence(self, entry: RecordEntry) -> None:
        """From a checked site file. What the file does not say stays as it is."""
        self.licence_number = entry.get("licence_number") or self.licence_number
        first, last = (entry.get(key) for key in ("valid_from", "valid_until"))
        if first:
            self.valid_from = date.fromisoformat(first.strip())
        if last:
            self.take_copied_term(date.fromisoformat(last.strip()))
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            # The date that the file does not give belongs to another term.
            if not last:
                self.take_copied_term(None)
            elif not first:
                self.valid_from = None

    def take_copied_term(self, valid_until: date | None) -> None:
        """From an import. An extract may be old, so a date that it brings ends nothing."""
        if valid_until != self.valid_until:
            self.valid_until, self.lapses_at_term = valid_until, valid_until is None

    def refuse_past_day(self) -> None:
        """A slip in the year must not take a radio out of the register for good."""
        if self.lapses_at_term and self.is_overdue:
            raise ValidationError({"valid_until": _("This day has passed.")})

    def check_term(self) -> None:
        self.licence_number = tidy_text(self.licence_number)
        if self.stage not in LIVE_STAGES:
            message = _("Choose “planned” or “in_use”. Ending is an action of its own.")
            raise ValidationError({"stage": message})
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            raise ValidationError({"valid_until": _("The term would end before it begins.")})
