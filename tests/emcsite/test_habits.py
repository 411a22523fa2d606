"""Django's and Celery's own commands, each in real processes on a data folder of its own."""

import shutil
import subprocess
import sys

import pytest

from tests.support.builders import receiver, require, site, transmitter
from tests.support.instance import Instance, free_port, wait_for

pytestmark = pytest.mark.slow

MANAGE = (sys.executable, "manage.py")
CELERY = (sys.executable, "-m", "celery", "-A", "emcsite")
CO_CHANNEL = site([transmitter("T", 150)], [receiver("R", 150)])


def output_of(instance, *command):
    process = instance.spawn(*command)
    assert process.wait(60) == 0, instance.log
    return instance.log


def start_redis(instance, *options):
    require(shutil.which("redis-server"), "Redis is not installed")
    instance.spawn("redis-server", "--bind", "127.0.0.1", "--save", "", *options)
    wait_for(lambda: "Ready to accept" in instance.log, "Redis", 20)


@pytest.mark.parametrize("options", [[], ["--noreload"]])
def test_runserver_does_the_jobs_with_one_worker(tmp_path, options):
    with Instance(tmp_path) as instance:
        instance.started(instance.spawn(*MANAGE, "runserver", instance.port, *options))
        assert instance.request("GET", "/readyz")[1]["workers"] == 1
        assert instance.answers("/static/vendor/htmx/htmx.min.js")
        instance.sign_in()
        assert instance.result(instance.submit(CO_CHANNEL))["verdict"] == "incompatible"


def test_createsuperuser_gives_an_administrator(tmp_path):
    instance = Instance(tmp_path, MANAGE, DJANGO_SUPERUSER_PASSWORD="$tower-and-roof")
    made = instance.run("createsuperuser", "--noinput", "--username", "olha", "--email", "o@a.test")
    assert (made.returncode, made.stderr) == (0, "")
    script = "u = User.objects.get(); print(u.role, u.check_password('$tower-and-roof'))"
    assert instance.run("shell", "-c", script).stdout.endswith("administrator True\n")


def test_collectstatic_makes_files_that_a_proxy_can_read(tmp_path):
    instance = Instance(tmp_path, MANAGE, EMCSITE_STATIC_ROOT=str(tmp_path / "www"))
    assert instance.run("collectstatic", "--noinput").returncode == 0
    assert (tmp_path / "www/vendor/htmx/htmx.min.js").stat().st_mode & 0o004
    assert list((tmp_path / "www").rglob("swagger-ui-bundle.js"))


def test_manage_test_runs_pytest_away_from_the_instance(tmp_path):
    (tmp_path / "test_one.py").write_text(
        f"def test_apart(settings): assert {str(tmp_path)!r} not in str(settings.DATA_DIR)\n"
        "def test_failing(): assert False\n"
    )
    ended = Instance(tmp_path, MANAGE).run("test", "-c", "pyproject.toml", tmp_path / "test_one.py")
    assert (ended.returncode, "1 failed, 1 passed" in ended.stdout) == (1, True)


def test_a_celery_worker_does_the_jobs_and_signs_off(migrated_folder):
    port = free_port()
    broker = f"redis://:$ecret@127.0.0.1:{port}/0"
    with Instance(migrated_folder, CELERY_BROKER_URL=broker) as instance:
        start_redis(instance, "--port", port, "--requirepass", "$ecret")
        worker = instance.spawn(*CELERY, "worker", "--loglevel", "info")
        instance.serve()
        instance.sign_in()
        assert instance.result(instance.submit(CO_CHANNEL))["verdict"] == "incompatible"
        assert "* emcsite.work" in output_of(instance, *CELERY, "inspect", "registered", "-t", 3)
        worker.terminate()
        assert worker.wait(30) == 0
        assert instance.request("GET", "/readyz")[1]["workers"] == 0


def test_a_celery_worker_needs_a_broker(tmp_path):
    ended = Instance(tmp_path, CELERY).run("worker", timeout=60)
    assert (ended.returncode, "set CELERY_BROKER_URL" in ended.stderr) == (1, True)


@pytest.mark.parametrize(
    ("address", "trusted_by_system", "outcome"),
    [
        ("localhost:{port}/0", True, "connected"),
        ("localhost:{port}/0?ssl_ca_certs={certificate}", False, "connected"),
        ("localhost:{port}/0", False, "self-signed certificate"),
        ("127.0.0.1:{port}/0", True, "mismatch"),
        ("127.0.0.1:{port}/0?ssl_ca_certs={certificate}", False, "mismatch"),
    ],
)
def test_rediss_checks_the_certificate_and_the_host(tmp_path, address, trusted_by_system, outcome):
    require(shutil.which("openssl"), "OpenSSL is not installed")
    port, key, certificate = free_port(), tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=localhost"
    files = ["-addext", "subjectAltName=DNS:localhost", "-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    variables = {"SSL_CERT_FILE": str(certificate)} if trusted_by_system else {}
    url = "rediss://" + address.format(port=port, certificate=certificate)
    with Instance(tmp_path, [sys.executable], CELERY_BROKER_URL=url, **variables) as instance:
        tls = ["--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key]
        start_redis(instance, "--port", 0, "--tls-auth-clients", "no", *tls)
        instance.environment["DJANGO_SETTINGS_MODULE"] = "emcsite.settings"
        script = "from core.jobs.broker import app; app.connection().connect(); exit('connected')"
        assert outcome in instance.run("-c", script).stderr.splitlines()[-1]
