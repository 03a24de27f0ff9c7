from django.db import models


class WrongPassword(models.Model):
    """Not a record: it is dropped once it is too old to count."""

    class Place(models.TextChoices):
        # Counted apart, so that a stranger at the sign-in page cannot stop a signatory's work.
        SIGN_IN = "sign-in"
        SIGNING = "signing"

    #: A keyed hash, since people type passwords where the user name belongs.
    who = models.CharField(max_length=64, db_index=True)
    place = models.CharField(max_length=10, choices=Place)
    at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"Wrong password at {self.place}"
