"""PostgreSQL and Redis of the tests' own, so that they can be emptied and killed."""

import glob
import os
import shutil
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import psycopg
import pytest
import redis
import yaml

from core.paths import DATABASE_FILE
from tests.support.builders import ROOT, require
from tests.support.instance import Instance, copy_database, free_port, wait_for

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def succeeds(attempt):
    try:
        return attempt()
    except (psycopg.OperationalError, redis.ConnectionError):
        return None


def postgres_program(name):
    found = shutil.which(name) or max(glob.glob(f"/usr/lib/postgresql/*/bin/{name}"), default="")
    require(found, "PostgreSQL is not installed")
    return Path(found).resolve()


@pytest.fixture(scope="session")
def postgres():
    initdb = postgres_program("initdb")
    # PostgreSQL refuses to run as root.
    owner = {"user": "nobody"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as folder:
        if owner:
            shutil.chown(folder, **owner)
        quiet = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **owner}
        options = ["-A", "trust", "-U", "emcsite", "-E", "UTF8", "--locale=C", "--no-sync"]
        subprocess.run([initdb, "-D", "data", *options], check=True, **quiet)
        port = free_port()
        program = initdb.with_name("postgres")
        server = subprocess.Popen(
            [program, "-D", "data", "-p", str(port), "-k", folder, "-h", "127.0.0.1", "-F"], **quiet
        )
        url = f"postgres://emcsite@127.0.0.1:{port}"
        wait_for(lambda: succeeds(lambda: psycopg.connect(f"{url}/postgres")), "PostgreSQL").close()
        yield url
        server.send_signal(2)
        server.wait()


class Deployed(Instance):
    """Runs the very commands of docker-compose.yml, on this machine's loopback."""

    def __init__(self, folder, database_url):
        self.redis_port = free_port()
        super().__init__(
            folder,
            DATABASE_URL=database_url,
            CELERY_BROKER_URL=f"redis://127.0.0.1:{self.redis_port}/0",
            EMCSITE_WORKER_TIMEOUT_S="4",
            PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        )
        self.redis = redis.Redis("127.0.0.1", self.redis_port, retry=None)

    def local(self, command):
        return [
            word.replace("0.0.0.0:8000", "127.0.0.1:8000").replace(":8000", f":{self.port}")
            for word in command
        ]

    def start(self, service, *more):
        return self.spawn(*self.local(COMPOSE[service]["command"]), *more)

    def is_healthy(self, service):
        command = self.local(COMPOSE[service]["healthcheck"]["test"][1:])
        return subprocess.run(command, env=self.environment, capture_output=True).returncode == 0

    def start_redis(self):
        self.redis_process = self.start("redis", "--port", self.redis_port, "--bind", "127.0.0.1")
        wait_for(lambda: succeeds(self.redis.ping), "Redis")


def new_database(postgres, template="template0"):
    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(f"{postgres}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    return name


@pytest.fixture(scope="session")
def deployed_original(tmp_path_factory, postgres):
    """A migrated database's name and its administrator's token. Each test gets a copy."""
    name = new_database(postgres)
    with Deployed(tmp_path_factory.mktemp("deployed"), f"{postgres}/{name}") as instance:
        assert instance.start("migrate").wait() == 0, instance.log
        instance.sign_in()
    return name, instance.token


@pytest.fixture
def deployed(tmp_path, postgres, deployed_original):
    require(shutil.which("redis-server"), "Redis is not installed")
    original, token = deployed_original
    with Deployed(tmp_path, f"{postgres}/{new_database(postgres, original)}") as instance:
        instance.token = token
        instance.start_redis()
        instance.started(instance.start("web"))
        yield instance


@pytest.fixture(scope="session")
def embedded_original(tmp_path_factory, migrated_database):
    instance = Instance(tmp_path_factory.mktemp("embedded"))
    copy_database(migrated_database, instance.folder)
    instance.sign_in()
    return instance.folder / "data" / DATABASE_FILE, instance.token


@pytest.fixture
def embedded(tmp_path, embedded_original):
    original, token = embedded_original
    copy_database(original, tmp_path)
    with Instance(tmp_path, EMCSITE_WORKER_TIMEOUT_S="4") as instance:
        instance.token = token
        instance.server = instance.serve()
        yield instance
