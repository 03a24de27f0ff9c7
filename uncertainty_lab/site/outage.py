"""A SQLite file that has gone away. Other failures of a database show as exceptions, which `errors` answers."""

import os
from typing import Any

from django.db import OperationalError, connection
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin


class MissingFileMiddleware(MiddlewareMixin):
    """SQLite would go on writing to a deleted file, or start an empty one in its place."""

    def process_request(self, request: HttpRequest) -> None:
        database: Any = connection
        name = database.settings_dict["NAME"]
        if database.vendor == "sqlite" and not database.is_in_memory_db() and not os.path.isfile(name):
            raise OperationalError(f"{name} is not there.")
