"""The WSGI application, for Waitress or Gunicorn."""

import os

from django.core.wsgi import get_wsgi_application

from emcsite.interpreter import tune_interpreter

tune_interpreter()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "emcsite.settings")
application = get_wsgi_application()
