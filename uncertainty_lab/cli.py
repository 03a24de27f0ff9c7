"""The entry point behind both `manage.py` and `uncertainty-lab`."""

import io
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "uncertainty_lab.settings")
    # The database holds password hashes and clients' results.
    os.umask(0o077)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # results hold ± and µ, whatever the locale
    execute_from_command_line()
