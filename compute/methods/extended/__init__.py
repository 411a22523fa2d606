"""The further checks: those levels of the field estimate that rest on the site's own data.

They compute no level themselves. They are shown apart, and change no verdict.
"""
