"""Whose fault it is that the mail server did not take a letter.

A server tells even of a bad greeting, sender or relay in its reply to the recipient, and with the
same basic codes. So the address is blamed only if the reply names it as the cause.
"""

import re
from enum import Enum, auto
from smtplib import SMTPRecipientsRefused, SMTPResponseException

_FIRST_PERMANENT_REPLY = 500
_ENHANCED_CODE = re.compile(r"\s*[45]\.(\d+\.\d+)\b")
# RFC 3463 and RFC 7505: no such mailbox or domain, bad syntax, moved, disabled, takes no mail.
_CODES_OF_A_BAD_ADDRESS = {"1.1", "1.2", "1.3", "1.6", "1.10", "2.1"}
_SECURITY_OR_POLICY = "7."
_OF_A_BAD_ADDRESS = re.compile(
    r"(no such|unknown|invalid) (user|mailbox|recipient)"
    r"|(user|mailbox|recipient) (is )?(unknown|not found|does not exist)",
    re.IGNORECASE,
)
_OF_US = re.compile(r"sender|relay(ing)? (?!recipient)|helo|ehlo|\bauth|starttls", re.IGNORECASE)
_ADDRESS = re.compile(r"\S+@\S+")


class Fault(Enum):
    BAD_ADDRESS = auto()
    # Such as a full mailbox, or greylisting.
    RECIPIENT_DEFERRED = auto()
    # Our settings, the connection or the server itself, and whatever is unclear.
    OURS = auto()


def fault_of(error: OSError) -> Fault:
    if not isinstance(error, SMTPRecipientsRefused):
        return Fault.OURS
    code, text = _reply_in(error)
    words = _ADDRESS.sub("", text)
    detail = enhanced[1] if (enhanced := _ENHANCED_CODE.match(text)) else ""
    if _OF_US.search(words) or detail.startswith(_SECURITY_OR_POLICY):
        return Fault.OURS
    if code < _FIRST_PERMANENT_REPLY:
        return Fault.RECIPIENT_DEFERRED
    if detail in _CODES_OF_A_BAD_ADDRESS or _OF_A_BAD_ADDRESS.search(words):
        return Fault.BAD_ADDRESS
    return Fault.OURS


def cause_of(error: OSError) -> str:
    """The server's own reply, or what went wrong with the connection, on one line."""
    if isinstance(error, SMTPRecipientsRefused | SMTPResponseException):
        code, text = _reply_in(error)
        return " ".join([str(code), *text.split()])
    return str(error) or type(error).__name__


def _reply_in(error: SMTPRecipientsRefused | SMTPResponseException) -> tuple[int, str]:
    text: bytes | str
    if isinstance(error, SMTPRecipientsRefused):
        [(code, text)] = error.recipients.values()  # Each message has one recipient.
    else:
        code, text = error.smtp_code, error.smtp_error
    return code, text.decode(errors="replace") if isinstance(text, bytes) else text
