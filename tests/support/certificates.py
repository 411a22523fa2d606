"""Keys, a time stamp responder and a recording web server, all made for the test."""

import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

from asn1crypto import keys, tsp
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives import serialization as form
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.sign.timestamps import DummyTimeStamper


def new_key(kind):
    if bits := {"rsa": 2048, "rsa-1024": 1024}.get(kind):
        return rsa.generate_private_key(65537, bits)
    return ec.generate_private_key(ec.SECP256R1())


def certificate_for(key, name, days=30, extension=None):
    """Signed by an authority of its own, so that it is not self-signed."""
    subject, issuer = (x509.Name.from_rfc4514_string(f"CN={n}") for n in (name, "Test authority"))
    now = datetime.now(UTC)
    builder = x509.CertificateBuilder(
        issuer, subject, key.public_key(), 7, now - timedelta(days=9), now + timedelta(days=days)
    )
    if extension:
        builder = builder.add_extension(extension, critical=True)
    return builder.sign(new_key("ecdsa"), hashes.SHA256())


def write_pkcs12(path, kind="rsa", days=30):
    key = new_key(kind)
    certificate = certificate_for(key, f"Spectrum office {kind}", days)
    locked = form.BestAvailableEncryption(b"secret")
    path.write_bytes(pkcs12.serialize_key_and_certificates(b"k", key, certificate, None, locked))
    return str(path)


@contextmanager
def local_server(answer):
    """`answer(body)` gives (status, headers, body). Yields the address and the requests seen."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            seen.append((self.path, self.headers, body))
            status, headers, content = answer(body)
            self.send_response(status)
            for name, value in {**headers, "Content-Length": len(content)}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(content)

        def do_GET(self):
            self.do_POST()

        def log_message(self, *words):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()


def time_stamp_responder(spoil=lambda reply: reply, mishear=lambda request: request):
    key = new_key("rsa")
    usage = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
    der = key.private_bytes(form.Encoding.DER, form.PrivateFormat.PKCS8, form.NoEncryption())
    certificate = certificate_for(key, "Time stamps", extension=usage)
    stamper = DummyTimeStamper(
        asn1_x509.Certificate.load(certificate.public_bytes(form.Encoding.DER)),
        keys.PrivateKeyInfo.load(der),
    )

    def answer(body):
        reply = stamper.request_tsa_response(tsp.TimeStampReq.load(mishear(body)))
        return 200, {"Content-Type": "application/timestamp-reply"}, spoil(reply.dump())

    return local_server(answer)
