"""The WSGI application, for Waitress or Gunicorn."""

import os

from django.core.wsgi import get_wsgi_application

from core.web.chunked import with_content_length
from emcsite.interpreter import tune_interpreter

tune_interpreter()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "emcsite.settings")
application = with_content_length(get_wsgi_application())
