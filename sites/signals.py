"""What the apps above this one may follow."""

from django.dispatch import Signal

# Sent by `sites.actions.stages` inside the transaction, once the assignments are saved, with:
#   event        "ended", "lapsed", "renewed" or "put_in_use"
#   assignments  a list, never empty
#   user         who did it, or None if a term ran out
#   reason       why they ended or lapsed, or ""
stage_changed = Signal()
