"""Adding and changing people."""

from typing import Any

from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from uncertainty_lab.accounts.access import confirm_password, require
from uncertainty_lab.accounts.models import Role, User
from uncertainty_lab.audit import trail
from uncertainty_lab.core.errors import Conflict, Invalid, validate
from uncertainty_lab.lockout import guard


def add(actor: User | None, *, password: str, **details: Any) -> User:
    """Only the first person is added by nobody."""
    if actor:
        require(actor, Role.ADMINISTRATOR)
    person = User(password=_hashed(password, "password"), **details)
    with trail.change(actor, "created", person):
        if actor is None and User.objects.exists():
            raise Conflict("The first account already exists.")
        if User.objects.filter(username__iexact=person.username).exists():
            raise Invalid("Someone already has this user name.", path="username")
        validate(person)
        person.save()
    return person


def update(actor: User, person: User, *, password: str = "", **details: Any) -> None:
    require(actor, Role.ADMINISTRATOR)
    hashed = password and _hashed(password, "password")
    with trail.change(actor, "changed, with a new password" if hashed else "changed", person):
        for field in ("name", "function", "roles", "is_active"):
            setattr(person, field, details.get(field, getattr(person, field)))
        person.password = hashed or person.password
        validate(person)
        person.save()
        if hashed:
            guard.forget(person.username)
        if not any(Role.ADMINISTRATOR in user.roles for user in User.objects.filter(is_active=True)):
            raise Invalid("The laboratory needs at least one administrator who may sign in.", path="roles")


def change_password(person: User, password: str, new_password: str) -> None:
    confirm_password(person, password)
    set_password(person, person, new_password)


def set_password(actor: User | None, person: User, new_password: str) -> None:
    hashed = _hashed(new_password, "new_password")
    with trail.change(actor, "password changed", person):
        person.password = hashed
        person.save()
        guard.forget(person.username)


def unlock(person: User) -> None:
    """For the command. On a page or by API, an administrator unlocks someone by setting a new password."""
    with trail.change(None, "unlocked", person):
        guard.forget(person.username)


def _hashed(password: str, path: str) -> str:
    try:
        validate_password(password)
    except ValidationError as error:
        raise Invalid(" ".join(error.messages), path=path) from error
    return make_password(password)
