"""PBSense's own processes, set up through environment variables as an operator would."""

import os
import secrets
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import environ
from django.conf import settings
from django.db import connections

from tests.live.processes import HOST, PATIENCE_SECONDS, Process, free_port, is_listening

ROOT = Path(__file__).resolve().parents[2]
PUBLIC_HOST = "vote.test.example"
PASSED_ON = ("PATH", "HOME", "LANG", "TMPDIR")


class Installation:
    """A trial on SQLite; or production, if it is given a database and Redis. It shares this process's secrets."""

    def __init__(self, home, database_url="", redis_url=""):
        home.mkdir(parents=True, exist_ok=True)
        self.home, self.processes = home, []
        self.is_production = bool(database_url and redis_url)
        self.database_url = database_url or f"sqlite:///{home / 'pbsense.sqlite3'}"
        self.environment = {
            **{name: os.environ[name] for name in PASSED_ON if name in os.environ},
            "PYTHONPATH": str(ROOT),
            "PBSENSE_HOME": str(home),
            "PBSENSE_MAP_TILES": "",
            "PBSENSE_TICK_SECONDS": "0.2",
            "DATABASE_URL": self.database_url,
            "SECRET_KEY": settings.SECRET_KEY,
            "BALLOT_SECRET": settings.BALLOT_SECRET,
        }
        if self.is_production:
            self.mail_port = free_port()
            self.environment |= {
                "PBSENSE_URL": f"https://{PUBLIC_HOST}",
                "PBSENSE_PROXIES": "1",
                "PBSENSE_METRICS_TOKEN": secrets.token_urlsafe(32),
                "REDIS_URL": redis_url,
                "EMAIL_URL": f"smtp://{HOST}:{self.mail_port}",
            }

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill_all()

    def kill_all(self):
        for process in self.processes:
            process.kill()

    def _launch(self, arguments, variables):
        environment = {**self.environment, "TMPDIR": str(self.home), **variables}
        return [sys.executable, "-m", "pbsense", *map(str, arguments)], {"env": environment, "cwd": self.home}

    def run(self, *arguments, **variables):
        command, options = self._launch(arguments, variables)
        return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_SECONDS, **options)

    def start(self, *arguments, **variables):
        command, options = self._launch(arguments, variables)
        self.processes.append(Process(command, self.home / f"{len(self.processes)}-{arguments[0]}.log", **options))
        return self.processes[-1]

    def serve(self, *options, **variables):
        port = free_port()
        web = self.start("serve", "--bind", f"{HOST}:{port}", *options, **variables)
        web.port, web.is_behind_proxy = port, self.is_production
        web.wait_until(lambda: is_listening(port), "the web server listens")
        return web

    def start_worker_and_beat(self):
        self.start("beat")
        return self.start("worker")

    def logs(self):
        return "".join(process.log.read_text() for process in self.processes)

    @contextmanager
    def as_our_database(self):
        """Let this process's models read and write the installation's database."""
        usual_settings, usual_connection = connections.settings["default"], connections["default"]
        theirs = environ.Env.db_url_config(self.database_url)
        if theirs["ENGINE"].endswith("sqlite3"):
            options = {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL"}
            theirs["OPTIONS"] = options
        connections.settings["default"] = {**usual_settings, "OPTIONS": {}, **theirs}
        connections["default"] = connections.create_connection("default")
        try:
            yield self
        finally:
            connections["default"].close()
            connections.settings["default"], connections["default"] = usual_settings, usual_connection
