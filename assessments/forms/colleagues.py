from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assessments.models import Comment
from core.accounts.models import Role, User


class CommentForm(forms.ModelForm):
    class Meta:
        model = Comment
        fields = ["text"]
        widgets = {"text": forms.Textarea(attrs={"rows": 3})}


class HandoverForm(forms.Form):
    successor = forms.ModelChoiceField(User.objects.none(), label=_("Hand over to"))

    def __init__(self, *arguments: Any, leaver: User, **named: Any) -> None:
        super().__init__(*arguments, **named)
        menu: Any = self.fields["successor"]
        menu.queryset = successors_of(leaver)
        menu.menu_address = f"{reverse('user-hand-over', args=[leaver.pk])}?menu"


def successors_of(leaver: User) -> QuerySet[User]:
    users = User.objects.filter(is_active=True).exclude(pk=leaver.pk).exclude(role=Role.VIEWER)
    return users.exclude(Q(role=Role.APPLICANT) & ~Q(organisation=leaver.organisation_id or 0))
