"""Owner-only files under the home folder: the only state that is not in the database."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from django.conf import settings


def path(name: str) -> Path:
    return Path(settings.HOME) / "keys" / name


def make_home() -> None:
    for folder in (settings.HOME, settings.HOME / "keys"):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)


def write_once(name: str, content: bytes) -> None:
    """Store a key whole or not at all. Where two processes race, the first one's stands."""
    make_home()
    with tempfile.NamedTemporaryFile(dir=path(name).parent) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
        with suppress(FileExistsError):
            os.link(file.name, path(name))


def secret(name: str) -> str:
    """A random secret, made on first use."""
    return _secret(path(f"{name}.key"))


@lru_cache(maxsize=16)
def _secret(file: Path) -> str:
    if not file.exists():
        write_once(file.name, secrets.token_urlsafe(48).encode())
    return file.read_text(encoding="ascii").strip()
