"""People, and each person's own account."""

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from uncertainty_lab.accounts import people, tokens
from uncertainty_lab.accounts.access import actor
from uncertainty_lab.accounts.models import Role, Scope, Token, User
from uncertainty_lab.core.api.serializers import Body, FlagField, SignatureBody, optional_text


class PersonChangeBody(Body):
    name = serializers.CharField(max_length=200, help_text="As it should print on a certificate.")
    function = optional_text(200)
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices), min_length=1)
    is_active = FlagField(required=False, help_text="Whether they may sign in and use their tokens.")
    password = serializers.CharField(trim_whitespace=False, write_only=True)

    def validate_roles(self, roles: list[str]) -> list[str]:
        return [role for role in Role.values if role in roles]


class PersonBody(PersonChangeBody):
    id = serializers.IntegerField(read_only=True)
    username = serializers.CharField(max_length=150, help_text="It can never be changed.")


class PasswordBody(SignatureBody):
    new_password = serializers.CharField(trim_whitespace=False, write_only=True)


class TokenBody(Body):
    id = serializers.IntegerField(read_only=True)
    owner = serializers.CharField(source="user.username", read_only=True)
    name = serializers.CharField(max_length=100, help_text="What will use it, such as LIMS.")
    hint = serializers.CharField(read_only=True, help_text="The start of its secret.")
    scopes = serializers.ListField(
        child=serializers.ChoiceField(Scope.choices),
        min_length=1,
        required=False,
        allow_null=True,
        help_text="Null: all that its owner can do.",
    )
    expires_on = serializers.DateField(required=False, allow_null=True, help_text="Its last day of use.")
    created_at = serializers.DateTimeField(read_only=True)
    revoked_at = serializers.DateTimeField(read_only=True, allow_null=True)


class NewTokenOut(TokenBody):
    secret = serializers.SerializerMethodField(help_text="Shown this once.")

    def get_secret(self, token: Token) -> str:
        return str(self.context["secret"])


class PersonFilter(django_filters.FilterSet):  # type: ignore[misc]
    username = django_filters.CharFilter()
    is_active = django_filters.BooleanFilter(widget=django_filters.widgets.BooleanWidget)
    role = django_filters.ChoiceFilter(choices=Role.choices, method="holding")

    def holding(self, rows: QuerySet[User], name: str, role: str) -> QuerySet[User]:
        return rows.filter(pk__in=[person.pk for person in rows if role in person.roles])


class TokenFilter(django_filters.FilterSet):  # type: ignore[misc]
    owner = django_filters.CharFilter("user__username")
    revoked = django_filters.BooleanFilter(
        "revoked_at", "isnull", exclude=True, widget=django_filters.widgets.BooleanWidget
    )


class People(viewsets.ReadOnlyModelViewSet[User]):
    """The laboratory's people. For administrators."""

    queryset = User.objects.all()
    serializer_class = PersonBody
    lookup_value_regex = "[0-9]{1,15}"
    filterset_class = PersonFilter

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        actor(request, Role.ADMINISTRATOR)

    def create(self, request: Request) -> Response:
        """Add a person."""
        return Response(PersonBody(people.add(actor(request), **PersonBody.read(request))).data, 201)

    @extend_schema(request=PersonChangeBody)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a person's details, roles or password, or stop them from signing in."""
        people.update(actor(request), person := self.get_object(), **PersonChangeBody.read(request, partial=True))
        return Response(PersonBody(person).data)


class Account(APIView):
    @extend_schema(responses=PersonBody)
    def get(self, request: Request) -> Response:
        """The token's owner, with the roles that this token may use."""
        return Response(PersonBody(actor(request)).data)


class Password(APIView):
    @extend_schema(request=PasswordBody, responses={204: None})
    def post(self, request: Request) -> Response:
        """Change your own password."""
        people.change_password(actor(request), **PasswordBody.read(request))
        return Response(status=204)


class Tokens(viewsets.ReadOnlyModelViewSet[Token]):
    """Your own tokens. An administrator sees everyone's."""

    queryset = Token.objects.select_related("user")
    serializer_class = TokenBody
    lookup_value_regex = "[0-9]{1,15}"
    filterset_class = TokenFilter

    def get_queryset(self) -> QuerySet[Token]:
        rows = super().get_queryset()
        if self.action != "list" or getattr(self, "swagger_fake_view", False):
            return rows
        user = actor(self.request)
        return rows if Role.ADMINISTRATOR in user.roles else rows.filter(user=user)

    def check_object_permissions(self, request: Request, token: Token) -> None:
        if token.user_id != actor(request).pk:
            actor(request, Role.ADMINISTRATOR)

    @extend_schema(responses={201: NewTokenOut})
    def create(self, request: Request) -> Response:
        """Make a token of your own. It can be no wider, and last no longer, than the one that makes it."""
        secret = tokens.create(user := actor(request), user, **TokenBody.read(request))
        made = NewTokenOut(tokens.find(secret), context={"secret": secret})
        return Response(made.data, 201, headers={"Cache-Control": "no-store"})

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        """Stop a token from working, for good."""
        tokens.revoke(actor(request), token := self.get_object())
        return Response(TokenBody(token).data)
