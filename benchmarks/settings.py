"""The product's settings, less the cost of a password check, which is slow by design and outside the targets."""

from uncertainty_lab.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
