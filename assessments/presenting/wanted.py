"""What an applicant must still supply before its application can be judged."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from assessments.models import Run
from assessments.presenting.effects import missing_values
from assessments.presenting.loss_sections import needs
from assessments.snapshots import stored_result

_LONGEST_LIST = 1_800


def wanted_data(runs: Iterable[Run]) -> list[str]:
    """The missing values and the measurements that the incomplete results ask for."""
    results = [stored_result(run) for run in runs if run.deciding_verdict == "incomplete"]
    missing = [line for result in results for line in missing_values(result)]
    measured = [n.sentence for result in results for n in needs(result.get("to_measure", []))]
    return list(dict.fromkeys((*missing, *measured)))


def note_of_return(runs: Iterable[Run]) -> str:
    """Short enough for a reviewer's note."""
    lines, wanted = [_("Please supply these data, and submit again:")], wanted_data(runs)
    for position, line in enumerate(wanted):
        if sum(len(each) + 2 for each in (*lines, line)) > _LONGEST_LIST:
            lines.append(_("and %(count)s more") % {"count": len(wanted) - position})
            break
        lines.append(f"– {line}")
    return "\n".join(lines)
