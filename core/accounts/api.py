from typing import Any

from django.conf import settings
from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from core.accounts import tokens
from core.accounts.actions import save_user
from core.accounts.models import Token, User
from core.accounts.passwords import links
from core.accounts.permissions import Action
from core.accounts.second_factor import devices
from core.api.fields import ModelFields, Strict
from core.api.views import Readable, assign
from core.web.pages import base_url


class UserSerializer(ModelFields):
    username = serializers.CharField(max_length=150, validators=[User.username_validator])
    password = serializers.CharField(
        write_only=True, required=False, max_length=200, trim_whitespace=False
    )
    language = serializers.ChoiceField(settings.LANGUAGES, required=False)
    needs_second_factor = serializers.BooleanField(required=False)

    class Meta:
        model = User
        fields = [
            "id",
            "username",
            "first_name",
            "last_name",
            "email",
            "role",
            "organisation",
            "is_active",
            "language",
            "needs_second_factor",
            "password",
        ]


class InvitationSerializer(serializers.Serializer):
    link = serializers.CharField(required=False, help_text="Shown once.")
    is_mailed = serializers.BooleanField()


class Users(Readable):
    """Users are switched off, never deleted, since the change log names them."""

    reading = changing = Action.ADMINISTER
    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_fields = ["username", "role", "organisation"]

    def create(self, request: Any) -> Response:
        user = User()
        user.set_unusable_password()
        return self._store(user, self.checked(UserSerializer), 201)

    def partial_update(self, request: Any, pk: str) -> Response:
        return self._store(self.get_object(), self.checked(UserSerializer, partial=True), 200)

    @action(["get"], detail=False, reading=Action.FOLLOW, pagination_class=None, filter_backends=[])
    def me(self, request: Any) -> Response:
        """The token's own user."""
        return Response(UserSerializer(request.user).data)

    @extend_schema(request=None, responses=InvitationSerializer)
    @action(["post"], detail=True)
    def invite(self, request: Any, pk: str) -> Response:
        """Invite a user who has no password."""
        path, is_mailed = links.invite(request.user, self.get_object())
        return Response({"link": base_url(request) + path, "is_mailed": is_mailed})

    @extend_schema(request=None, responses={204: None})
    @action(["delete"], detail=True, url_path="second-factor")
    def second_factor(self, request: Any, pk: str) -> Response:
        """Remove a lost second factor."""
        devices.clear_lost(request.user, self.get_object())
        return Response(status=204)

    def _store(self, user: User, values: dict[str, Any], status: int) -> Response:
        password = values.pop("password", None)
        assign(user, values)
        if password:
            try:
                password_validation.validate_password(password, user)
            except ValidationError as error:
                raise ValidationError({"password": error.messages}) from None
            user.set_password(password)
        return Response(UserSerializer(save_user(self.request.user, user)).data, status)


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = Token
        fields = [
            "id",
            "user",
            "name",
            "is_read_only",
            "created",
            "expires",
            "revoked",
            "last_used",
        ]


class TokenOrder(Strict):
    name = serializers.CharField(max_length=80)
    days = serializers.IntegerField(min_value=1, max_value=tokens.MOST_DAYS, required=False)
    is_read_only = serializers.BooleanField(required=False)


class NewToken(TokenSerializer):
    token = serializers.CharField(required=False, help_text="Shown once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class Tokens(Readable):
    reading = changing = Action.FOLLOW
    queryset = Token.objects.all()
    serializer_class = TokenSerializer

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return tokens.tokens_for(self.request.user)

    @extend_schema(request=TokenOrder, responses={201: NewToken})
    def create(self, request: Any) -> Response:
        order = self.checked(TokenOrder)
        token, secret = tokens.create_token(request.user, **order, made_with=request.auth)
        return Response({**TokenSerializer(token).data, "token": secret}, 201)

    def destroy(self, request: Any, pk: str) -> Response:
        """Revoke a token."""
        tokens.revoke_token(request.user, self.get_object())
        return Response(status=204)
