"""`emcsite verify`."""

from argparse import ArgumentParser, Namespace
from typing import Literal

from emcsite.cli.errors import CommandError
from emcsite.cli.files import read_file
from emcsite.cli.instance import has_database, start_django

_MOST_BYTES = 200 * 1024 * 1024
_DETAILS_SHOWN = 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("pdf", metavar="FILE.pdf")


def run(arguments: Namespace) -> int:
    pdf = read_file(arguments.pdf, _MOST_BYTES)
    if len(pdf) > _MOST_BYTES or b"%PDF-" not in pdf[:1024]:
        raise CommandError(f"{arguments.pdf} is not a PDF of at most {_MOST_BYTES // 2**20} MB")
    start_django()
    from core.errors import ConflictError

    try:
        result = _repeated(pdf) if _is_signed_here(pdf) else "false"
        is_genuine = result != "false" and _stands(pdf)
    except ConflictError as error:
        raise CommandError(str(error)) from None
    if is_genuine and result == "outdated":
        print("Verified: the file is genuine, but today's engine computes another result.")
    else:
        print("Verified." if is_genuine else "NOT verified.")
    return 0 if is_genuine else 1


def _is_signed_here(pdf: bytes) -> bool:
    from assessments.conclusions.signature import check_signature
    from compute.messages import quoted

    check = check_signature(pdf)
    if check is None or not check.is_intact:
        print("Signature: " + ("the file was altered" if check else "none, or the file is damaged"))
        return False
    print("Signature: intact" + (", with a time stamp" if check.has_time_stamp else ""))
    trust = "trusted" if check.is_trusted else "NOT trusted by this instance"
    print(f"Key: {quoted(check.holder)}, {trust}")
    return check.is_trusted


def _repeated(pdf: bytes) -> Literal["same", "outdated", "false"]:
    """Only an earlier engine's result may differ without making the file false."""
    from assessments.conclusions.evidence import repeat
    from assessments.engines import is_earlier
    from compute import ENGINE_VERSION

    engine, decisive, details = repeat(pdf)
    count = len(decisive) + len(details)
    outcome = f"differs in {count} place{'s' * (count > 1)}" if count else "repeats"
    print(f"Result: {outcome} (made by engine {engine}, computed again by {ENGINE_VERSION})")
    for difference in decisive + details[:_DETAILS_SHOWN]:
        print(f"  {difference}")
    if len(details) > _DETAILS_SHOWN:
        print(f"  … and {len(details) - _DETAILS_SHOWN} more")
    return "same" if not count else "outdated" if is_earlier(engine) else "false"


def _stands(pdf: bytes) -> bool:
    """A conclusion made by the command is in no register, and that is no fault."""
    from assessments.conclusions.status import ConclusionStatus, status_of_file
    from compute.messages import quoted

    standing = status_of_file(pdf) if has_database() else ConclusionStatus("unknown")
    status = standing.status
    print(f"Register: {'not in it' if status == 'unknown' else status}")
    for radio in standing.assignments if standing.cause else ():
        said = "it still holds." if radio.holds else "its term has ended."
        if radio.cause:
            said = f"not since {radio.since}. {radio.cause.label}"
        print(f"  For the {radio.kind} {quoted(radio.name)}: {said}")
    return status not in ("altered", "revoked")
