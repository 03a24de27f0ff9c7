"""Ten wrong passwords in a row within fifteen minutes stop further tries, until the oldest is fifteen minutes old."""

import logging
import math
from collections.abc import Callable
from datetime import timedelta

from django.utils import timezone
from django.utils.crypto import salted_hmac

from uncertainty_lab.core.errors import Throttled
from uncertainty_lab.lockout.models import WrongPassword

TRIES = 10
WINDOW = timedelta(minutes=15)

logger = logging.getLogger(__name__)


def attempt(username: str, place: WrongPassword.Place, is_right: Callable[[], bool]) -> bool:
    """Try a password unless too many were wrong. Call it outside a transaction, whose rollback would undo the count."""
    _refuse_if_locked(username, place)
    right = is_right()
    # Again: guesses sent side by side must not learn more than guesses sent in turn.
    _refuse_if_locked(username, place)
    counted = WrongPassword.objects.filter(who=_who(username), place=place)
    if not right:
        WrongPassword.objects.filter(at__lte=timezone.now() - WINDOW).delete()
        WrongPassword.objects.create(who=_who(username), place=place, at=timezone.now())
        logger.warning("Wrong password at %s, %d in a row", place, counted.count())
    elif counted.exists():
        counted.delete()
    return right


def seconds_to_wait(username: str, place: WrongPassword.Place) -> int:
    times = WrongPassword.objects.filter(who=_who(username), place=place).order_by("-at").values_list("at", flat=True)
    oldest = times[TRIES - 1 :].first()
    return max(0, math.ceil((oldest + WINDOW - timezone.now()).total_seconds())) if oldest else 0


def forget(username: str) -> None:
    WrongPassword.objects.filter(who=_who(username)).delete()


def _refuse_if_locked(username: str, place: WrongPassword.Place) -> None:
    if seconds := seconds_to_wait(username, place):
        raise Throttled(
            f"Too many wrong passwords. Try again in {math.ceil(seconds / 60)} min, "
            "or ask an administrator to set a new one.",
            path="password",
        )


def _who(username: str) -> str:
    return salted_hmac("lockout", username.casefold().encode(errors="replace"), algorithm="sha256").hexdigest()
