"""Making, finding and revoking API tokens."""

import hashlib
import secrets

from django.utils import timezone

from uncertainty_lab.accounts.access import require
from uncertainty_lab.accounts.models import Role, Token, User
from uncertainty_lab.audit import trail
from uncertainty_lab.core.errors import Conflict, validate


def create(actor: User | None, owner: User, name: str) -> str:
    """Return the secret, which is never shown again. People make only their own; the command makes anyone's."""
    if not owner.is_active:
        raise Conflict(f"{owner.username} may not sign in, so a token would not work.")
    secret = f"ul_{secrets.token_urlsafe(32)}"
    token = Token(user=owner, name=name, digest=_digest(secret), hint=secret[:8])
    with trail.change(actor, "created", token):
        validate(token)
        token.save()
    return secret


def revoke(actor: User, token: Token) -> None:
    if token.user_id != actor.pk:
        require(actor, Role.ADMINISTRATOR)
    with trail.change(actor, "revoked", token):
        if token.revoked_at:
            raise Conflict("This token is already revoked.")
        token.revoked_at = timezone.now()
        token.save()


def find(secret: str) -> Token | None:
    usable = Token.objects.filter(revoked_at=None, user__is_active=True)
    return usable.select_related("user").filter(digest=_digest(secret)).first()


def _digest(secret: str) -> bytes:
    # 256 random bits need no slow hash.
    return hashlib.sha256(secret.encode(errors="replace")).digest()
