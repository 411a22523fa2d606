"""The real settings, on a data folder that is thrown away."""

import atexit
import os
import shutil
import tempfile

from emcsite.interpreter import tune_interpreter

tune_interpreter()
for name in [n for n in os.environ if n.startswith(("EMCSITE_", "DATABASE_URL", "CELERY_"))]:
    del os.environ[name]
os.environ["EMCSITE_DATA_DIR"] = folder = tempfile.mkdtemp(prefix="emcsite-tests-")
atexit.register(shutil.rmtree, folder, ignore_errors=True)
# DATABASE_URL may name a real register, so the tests' own has another variable.
if database_url := os.environ.get("TESTS_DATABASE_URL"):
    os.environ["DATABASE_URL"] = database_url

from emcsite.settings import *  # noqa: E402, F403

STATIC_ROOT = None
# Or each new test client would list every static file.
WHITENOISE_AUTOREFRESH = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
