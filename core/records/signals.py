"""What the apps above this one may follow."""

from django.dispatch import Signal

# Sent by `core.records.actions` inside the transaction, once stored records have been changed or
# deleted, with `user` and the list `records`. New records are not announced.
records_changed = Signal()
