import socket
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import reverse
from gunicorn.app.base import BaseApplication

from uncertainty_lab.accounts.models import Laboratory
from uncertainty_lab.site import firstrun
from uncertainty_lab.site.management.base import SiteCommand


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, **configuration: Any) -> None:
        self.configuration = configuration
        super().__init__()

    def load_config(self) -> None:
        for key, value in self.configuration.items():
            if key in self.cfg.settings:
                self.cfg.set(key, value)

    def load(self) -> Any:
        return get_wsgi_application()


class Command(SiteCommand):
    help = "Migrate, then serve on loopback."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=2, help="web processes")

    def handle(self, *args: Any, **options: Any) -> None:
        _load_renderer()
        listener = _listen("127.0.0.1", options["port"])
        firstrun.migrate()
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        lines = [f"Uncertainty Lab is at {address}/ and keeps its files in {settings.HOME}. Ctrl+C stops it."]
        if not Laboratory.objects.exists():
            link = address + reverse("setup", args=[firstrun.link_token()])
            lines.append(f"\nSet up your laboratory here (the link works once):\n\n  {link}\n")
        connections.close_all()
        Server(
            bind=f"fd://{listener.detach()}",
            workers=options["workers"],
            threads=4,
            timeout=300,
            graceful_timeout=10,
            preload_app=True,
            loglevel="warning",
            control_socket_disable=True,
            when_ready=lambda server: print(*lines, sep="\n", flush=True),
        ).run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port))
    except (OSError, OverflowError) as error:
        raise CommandError(f"Port {port} cannot be used ({error}). Choose another with --port.") from error


def _load_renderer() -> None:
    """A missing library should stop the start, not the first certificate."""
    try:
        import reports.pdf.render
        import reports.pdf.sign  # noqa: F401
    except OSError as error:
        raise CommandError(
            "PDFs need the Pango library. Debian or Ubuntu: sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
            "libharfbuzz-subset0. Fedora: sudo dnf install pango. macOS: brew install pango."
        ) from error
