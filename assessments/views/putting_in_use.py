from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.utils.translation import gettext as _

from assessments.actions import putting_in_use
from assessments.forms.putting_in_use import NoticeForm, SiteTestForm
from assessments.models import Conclusion
from core.accounts.models import User
from core.accounts.permissions import Action, SignedInRequest, needs
from core.web.pages import bound, form_page, visible


def panel_context(user: User, conclusion: Conclusion) -> dict[str, object]:
    """For `parts/putting_in_use.html`."""
    tests = putting_in_use.required_tests(conclusion)
    return {
        "awaiting_notice": putting_in_use.awaiting_notice(user, conclusion),
        "required_tests": tests,
        "tests_are_passed": all(test.is_passed for test in tests),
        "may_report_test": bool(putting_in_use.tests_open_to(user, conclusion)),
    }


@needs(Action.APPLY)
def report_test(request: SignedInRequest, pk: int) -> HttpResponse:
    conclusion = visible(request, Conclusion, pk)
    tests = putting_in_use.tests_open_to(request.user, conclusion)
    if conclusion.required_tests and not tests:
        raise PermissionDenied(_("A reviewer records this test."))
    form = bound(SiteTestForm, request, tests=tests)

    def act() -> Conclusion:
        putting_in_use.report_test(request.user, conclusion, **form.cleaned_data)
        return conclusion

    return form_page(request, form, act, title=_("Record a test"), parent=conclusion)


@needs(Action.APPLY)
def give_notice(request: SignedInRequest, pk: int) -> HttpResponse:
    conclusion, form = visible(request, Conclusion, pk), bound(NoticeForm, request)

    def act() -> Conclusion:
        putting_in_use.give_notice(request.user, conclusion, **form.cleaned_data)
        return conclusion

    title = _("Notice of the start of operation")
    return form_page(request, form, act, title=title, parent=conclusion, button=_("Give notice"))
