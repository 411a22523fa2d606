"""Comments on applications, and handovers."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from assessments.actions.colleagues import add_comment, hand_over
from assessments.models import Comment
from core.accounts.models import User
from core.accounts.permissions import Action
from core.api.fields import ModelFields, Reference, Strict
from core.api.views import Readable, Resource


class CommentSerializer(ModelFields):
    author: Any = serializers.SlugRelatedField("username", read_only=True)

    class Meta:
        model = Comment
        fields = ["id", "application", "text", "author", "created"]
        read_only_fields = ["created"]


class Comments(Readable):
    """Whoever sees an application sees its comments. They are never changed."""

    reading, changing = Action.FOLLOW, Action.APPLY
    queryset = Comment.objects.select_related("author")
    serializer_class = CommentSerializer
    filterset_fields = ["application"]

    @extend_schema(responses={201: CommentSerializer})
    def create(self, request: Any) -> Response:
        comment = add_comment(request.user, **self.checked(CommentSerializer))
        return Response(CommentSerializer(comment).data, 201)


class HandoverOrder(Strict):
    leaver = Reference(queryset=User.objects.all())
    successor = Reference(queryset=User.objects.all())


class Handover(serializers.Serializer):
    applications = serializers.IntegerField(help_text="How many changed hands.")


class Handovers(Resource):
    reading = changing = Action.ADMINISTER

    @extend_schema(request=HandoverOrder, responses={200: Handover})
    def create(self, request: Any) -> Response:
        """Make another user the author of all a user's undecided applications."""
        return Response({"applications": hand_over(request.user, **self.checked(HandoverOrder))})
