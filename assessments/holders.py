"""Letters to those who hold assignments and conclusions: terms, ends, revocations and comments.

Nobody is told of their own act, and a letter names only what its reader may see.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.conf import settings
from django.db.models import F
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.models import Comment, Conclusion
from core.accounts.models import Role, User
from core.accounts.permissions import Action, may
from core.jobs.duties import duty
from core.mail.letters import Facts, LetterKind, Wording, reachable_users
from core.records.log import writing
from core.web.writing import date_text
from sites.models import Assignment
from sites.models.terms import is_running_out
from sites.signals import stage_changed

_MOST_NAMED = 20


@duty
def warn_of_terms() -> None:
    """Once for each last day, so a renewed assignment is warned of again."""
    unwarned = Assignment.with_past.filter(is_running_out()).exclude(warned_of=F("valid_until"))
    if settings.SENDS_MAIL and unwarned.exists():
        with writing():
            _tell_holders(None, list(unwarned.select_related("station")), "running_out")
            unwarned.update(warned_of=F("valid_until"))


@receiver(stage_changed)
def tell_of_end(
    event: str, assignments: list[Assignment], user: User | None, reason: str, **_signal: Any
) -> None:
    if event in ("ended", "lapsed") and settings.SENDS_MAIL:
        _tell_holders(user, assignments, event, reason)


def tell_of_revocation(actor: User | None, conclusion: Conclusion) -> None:
    """Inside `writing`."""
    run = conclusion.run
    author = run.application.author if run.application else run.author
    for reader in {author, *_applicants_of(run.organisation_id)} - {actor}:
        _REVOCATION.post_to(reader, conclusion_id=conclusion.pk)


def tell_of_comment(comment: Comment) -> None:
    """Inside `writing`: the application's author, its reviewer and whoever has commented on it."""
    application = comment.application
    talking = {pk for pk in (application.author_id, application.reviewer_id) if pk}
    talking.update(application.comments.values_list("author", flat=True))
    for reader in reachable_users().filter(pk__in=talking - {comment.author_id}):
        _COMMENT.post_to(reader, comment_id=comment.pk)


def _applicants_of(organisation_id: int | None) -> list[User]:
    if organisation_id is None:
        return []
    return list(reachable_users().filter(role=Role.APPLICANT, organisation=organisation_id))


def _tell_holders(
    actor: User | None, radios: Sequence[Assignment], event: str, reason: str = ""
) -> None:
    """One letter for each reader. Where nobody acted and no holder can be told, reviewers are."""
    by_holder: dict[int | None, list[int]] = defaultdict(list)
    for radio in radios:
        by_holder[radio.holder_id].append(radio.pk)
    by_reader: dict[User, list[int]] = defaultdict(list)
    stand_ins = [] if actor else list(_reviewers())
    for holder_id, ids in by_holder.items():
        for reader in _applicants_of(holder_id) or stand_ins:
            by_reader[reader] += ids
    for reader, ids in by_reader.items():
        if reader != actor:
            _TERM.post_to(reader, event=event, ids=ids[:_MOST_NAMED], count=len(ids), reason=reason)


def _reviewers() -> Iterable[User]:
    roles = [role for role in Role.values if may(User(role=role), Action.REVIEW)]
    return reachable_users().filter(role__in=roles)


def _word_term(reader: User, facts: Facts) -> Wording | None:
    named = Assignment.ever_visible_to(reader).filter(pk__in=facts["ids"]).select_related("site")
    is_warning = facts["event"] == "running_out"
    if not (radios := list(named.filter(is_running_out()) if is_warning else named)):
        return None
    subject, opening = {
        "running_out": (
            _("Assignments are about to lapse"),
            _("These assignments lapse after the day shown, unless they are renewed by then:"),
        ),
        "lapsed": (_("Assignments have lapsed"), _("These assignments are no longer in force:")),
        "ended": (_("Assignments have ended"), _("These assignments are no longer in force:")),
    }[facts["event"]]
    lines = [
        f"{radio.site}, {radio}: {date_text(radio.valid_until if is_warning else radio.ended_on)}"
        for radio in radios
    ]
    if (rest := facts["count"] - len(facts["ids"])) > 0:
        lines.append(_("and %(count)s more") % {"count": rest})
    path = radios[0].get_absolute_url() if facts["count"] == 1 else reverse("home")
    return Wording(subject, [opening, *lines], path, facts["reason"])


def _word_revocation(reader: User, facts: Facts) -> Wording | None:
    if conclusion := Conclusion.visible_to(reader).filter(pk=facts["conclusion_id"]).first():
        subject = _("%(conclusion)s is revoked") % {"conclusion": conclusion}
        if conclusion.state == Conclusion.State.SUPERSEDED:
            subject = _("%(conclusion)s is superseded") % {"conclusion": conclusion}
        path = conclusion.get_absolute_url()
        return Wording(subject, [f"{subject}."], path, _(conclusion.withdrawal_reason))
    return None


def _word_comment(reader: User, facts: Facts) -> Wording | None:
    if comment := Comment.visible_to(reader).filter(pk=facts["comment_id"]).first():
        subject = _("Application “%(title)s” has a new comment") % {"title": comment.application}
        paragraphs = [f"{subject}.", f"{_('Author')}: {comment.author}"]
        return Wording(subject, paragraphs, comment.get_absolute_url(), comment.text)
    return None


_TERM = LetterKind("term", _word_term)
_REVOCATION = LetterKind("revocation", _word_revocation)
_COMMENT = LetterKind("comment", _word_comment)
