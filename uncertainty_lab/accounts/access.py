"""Who may do what. Anyone who is signed in may read; each change needs its role."""

from django.http import HttpRequest

from uncertainty_lab.accounts.models import Role, User
from uncertainty_lab.core.errors import Forbidden
from uncertainty_lab.lockout import guard
from uncertainty_lab.lockout.models import WrongPassword


def require(user: User, *roles: Role) -> None:
    """Refuse unless the person holds one of `roles`."""
    if not user.is_active or not any(role in user.roles for role in roles):
        needed = " or ".join(role.value for role in roles)
        if user.acting_token and user.acting_token.scopes is not None:
            raise Forbidden(f"This needs the {needed} role, and a token that has that scope.")
        raise Forbidden(f"This needs the {needed} role. An administrator can give it to you.")


def actor(request: HttpRequest, *roles: Role) -> User:
    """The person behind a request. Naming roles turns others away before they fill in a form."""
    if not isinstance(request.user, User):
        raise Forbidden("Sign in first.")
    if roles:
        require(request.user, *roles)
    return request.user


def confirm_password(user: User, password: str) -> None:
    """An open session or a token is not a signature: the person shows that they are there."""
    if not guard.attempt(user.username, WrongPassword.Place.SIGNING, lambda: user.check_password(password)):
        raise Forbidden("That is not your password.", path="password", code="wrong-password")
