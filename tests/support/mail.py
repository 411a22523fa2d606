"""A real SMTP server on the loopback."""

import re
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.support.instance import free_port


class Mailbox:
    def __init__(self, **options):
        self.port, self.letters, self.refusal = free_port(), [], None
        self._server = Controller(self, hostname="127.0.0.1", port=int(self.port), **options)

    def __enter__(self):
        self._server.start()
        return self

    def __exit__(self, *error):
        self._server.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if self.refusal:
            return self.refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        letter = message_from_bytes(envelope.content, policy=policy.default)
        letter.recipients, letter.lines = envelope.rcpt_tos, letter.get_content().splitlines()
        letter.greeting = session.host_name
        self.letters.append(letter)
        return "250 OK"

    def take(self):
        taken, self.letters = self.letters, []
        return taken


def path_in(text):
    return re.search(r"/password/choose/[\w/-]+", text)[0]


def choose_password(client, path, password):
    form_path = client.get(path).get("Location", path)
    return client.post(form_path, {"new_password1": password, "new_password2": password})
