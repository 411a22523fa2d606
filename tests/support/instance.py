"""A real instance in its own processes, started through the `emcsite` command."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request

from tests.support.builders import ROOT


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, timeout_s=120):
    deadline = time.monotonic() + timeout_s
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.1)
    return outcome


def copy_database(database, folder):
    """With its write-ahead log, to where an `Instance` on the folder will look for it."""
    (data := folder / "data").mkdir(mode=0o700)
    for path in database.parent.glob(f"{database.name}*"):
        shutil.copy(path, data)


class Instance:
    def __init__(self, folder, program=(sys.executable, "-m", "emcsite"), cwd=ROOT, **settings):
        self.folder, self.program, self.cwd = folder, list(program), cwd
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {**os.environ, "EMCSITE_DATA_DIR": str(folder / "data"), **settings}
        del self.environment["DJANGO_SETTINGS_MODULE"]
        self.processes = []
        folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            self.kill(process)

    def run(self, *arguments, **options):
        command = [*self.program, *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, cwd=self.cwd, capture_output=True, text=True, **options
        )

    def spawn(self, *command):
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(
                list(map(str, command)),
                env=self.environment,
                cwd=self.cwd,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def serve(self):
        return self.started(self.spawn(*self.program, "serve", "--port", self.port))

    def started(self, server):
        wait_for(lambda: server.poll() is not None or self.answers("/healthz"), "the server")
        assert server.poll() is None, self.log
        return server

    def worker(self, threads=1):
        return self.spawn(*self.program, "worker", "--threads", threads)

    def kill(self, process):
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def answers(self, path):
        try:
            return self.request("GET", path)[0] == 200
        except OSError:
            return False

    def request(self, method, path, body=None, token=None, **headers):
        """Returns the status and the body, parsed if it is JSON."""
        return self.exchange(method, path, body, token, **headers)[:2]

    def exchange(self, method, path, body=None, token=None, **headers):
        """As `request`, and also the answer's headers."""
        headers |= {"Authorization": f"Bearer {token}"} if token else {}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(
            self.url + path, data, {"Content-Type": "application/json", **headers}, method=method
        )
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            content = response.read()
        is_json = "json" in response.headers.get("Content-Type", "")
        return response.status, json.loads(content) if is_json else content, response.headers

    def sign_in(self):
        made = self.run("token", "registry", "--role", "administrator")
        assert made.returncode == 0, made.stderr
        [self.token] = made.stdout.split()

    def api(self, path, body=None, expected=(200, 201, 202), **headers):
        method = "GET" if body is None else "POST"
        status, answer = self.request(method, f"/api/v1/{path}", body, self.token, **headers)
        assert status in expected, (status, answer, self.log[-3000:])
        return answer

    def submit(self, document, method="gost"):
        return self.api("assessments/", {"method": method, "site_file": document})["id"]

    def finished(self, path):
        def ended():
            record = self.api(path)
            return record["state"] not in ("queued", "running", "pending") and record

        return wait_for(ended, path)

    def result(self, run_id):
        assert self.finished(f"assessments/{run_id}/")["state"] == "done"
        return self.api(f"assessments/{run_id}/result/")
