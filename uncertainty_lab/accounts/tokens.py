"""Making, finding and revoking API tokens."""

import hashlib
import secrets
from collections.abc import Iterable
from datetime import date
from zoneinfo import ZoneInfo

from django.utils import timezone

from uncertainty_lab.accounts.access import require
from uncertainty_lab.accounts.models import Laboratory, Role, Scope, Token, User
from uncertainty_lab.audit import trail
from uncertainty_lab.core.errors import Conflict, Forbidden, Invalid, validate

#: What a secret looks like.
SECRET = r"ul_[A-Za-z0-9_-]{43}"


def create(
    actor: User | None, owner: User, name: str, *, scopes: Iterable[str] | None = None, expires_on: date | None = None
) -> str:
    """Return the secret, which is never shown again. People make only their own; the command makes anyone's.

    Without `scopes` it can do all that its owner can. It works to the end of `expires_on`, in the laboratory's zone.
    """
    if not owner.is_active:
        raise Conflict(f"{owner.username} may not sign in, so a token would not work.")
    secret = f"ul_{secrets.token_urlsafe(32)}"
    token = Token(user=owner, name=name, digest=_digest(secret), hint=secret[:8], expires_on=expires_on)
    token.scopes = None if scopes is None else _known(set(scopes))
    if actor and actor.acting_token:
        _require_no_wider(token, actor.acting_token)
    if lacking := [scope for scope in token.scopes or () if scope != Scope.READ and scope not in owner.roles]:
        raise Invalid(f"{owner.username} does not have the {lacking[0]} role, so a token cannot.", path="scopes")
    if expires_on and expires_on < timezone.localdate(timezone=ZoneInfo(Laboratory.current().time_zone)):
        raise Invalid("This day has passed.", path="expires_on")
    with trail.change(actor, "created", token):
        validate(token)
        token.save()
    return secret


def revoke(actor: User, token: Token) -> None:
    acting = actor.acting_token
    if token.user_id != actor.pk or (acting and not acting.covers(token.scopes)):
        require(actor, Role.ADMINISTRATOR)
    with trail.change(actor, "revoked", token):
        if token.revoked_at:
            raise Conflict("This token is already revoked.")
        token.revoked_at = timezone.now()
        token.save()


def find(secret: str) -> Token | None:
    """An expired token is found too, so that its holder can be told why it fails."""
    usable = Token.objects.filter(revoked_at=None, user__is_active=True)
    return usable.select_related("user").filter(digest=_digest(secret)).first()


def _known(scopes: set[str]) -> list[str]:
    if not scopes or scopes - set(Scope.values):
        raise Invalid(f"Name one or more of: {', '.join(Scope.values)}.", path="scopes")
    return [scope for scope in Scope.values if scope in scopes]


def _require_no_wider(token: Token, maker: Token) -> None:
    if not maker.covers(token.scopes):
        message = f"A token cannot make a wider one. Name scopes from its own: {', '.join(maker.scopes)}."
        raise Forbidden(message, path="scopes", code="scope")
    if maker.expires_on and (token.expires_on or date.max) > maker.expires_on:
        message = f"A token cannot make one that outlasts it. Name a day no later than {maker.expires_on}."
        raise Forbidden(message, path="expires_on", code="scope")


def _digest(secret: str) -> bytes:
    # 256 random bits need no slow hash.
    return hashlib.sha256(secret.encode(errors="replace")).digest()
