"""The entry point behind both `manage.py` and `uncertainty-lab`."""

import os

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "uncertainty_lab.settings")
    # The database holds password hashes and clients' results.
    os.umask(0o077)
    execute_from_command_line()
