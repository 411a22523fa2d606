"""Trying a change on a result without saving it, and making a proposal of it."""

import time
from collections.abc import Mapping
from functools import lru_cache

from assessments.actions.applying import apply_steps
from assessments.actions.jobs.tools import start_tool
from assessments.actions.screening import screen_what_if
from assessments.models import Application, Run, ToolRun
from assessments.snapshots import stored_assessment, stored_site
from compute.methods.options import parse_record
from compute.planning.baseline import Baseline
from compute.planning.what_if import WhatIfRequest, WhatIfResult, WhatIfTrial, try_on
from core.accounts.models import User
from core.accounts.permissions import Action, require

# What one request may compute. Anything more goes to a worker.
MOST_TRANSMITTERS, MOST_RECEIVERS, MOST_SECONDS = 120, 240, 5.0
# For the runs that were last asked about.
_baseline = lru_cache(maxsize=3)(Baseline)


class _TakesTooLongError(Exception):
    pass


def answers_at_once(run: Run) -> bool:
    site = stored_site(run)
    return len(site.transmitters) <= MOST_TRANSMITTERS and len(site.receivers) <= MOST_RECEIVERS


def ask(user: User, run: Run, given: Mapping[str, object]) -> WhatIfResult | ToolRun:
    """The answer, or the job that will give it. Raises InputError for an impossible change."""
    require(user, Action.APPLY)
    request, site = parse_record(WhatIfRequest, given), stored_site(run)
    if not answers_at_once(run):
        # An impossible change is refused here, and not after a wait in the queue.
        WhatIfTrial(site, run.method, request)
        return start_tool(user, "what_if", run, given)
    deadline = time.monotonic() + MOST_SECONDS

    def progress(done: int, total: int) -> None:
        if done < total and time.monotonic() > deadline:
            raise _TakesTooLongError

    try:
        answer = try_on(_baseline(stored_assessment(run)), request, progress)
    except _TakesTooLongError:
        return start_tool(user, "what_if", run, given)
    screen_what_if(run, answer)
    return answer


def propose(user: User, run: Run, given: Mapping[str, object]) -> Application:
    require(user, Action.APPLY)
    trial = WhatIfTrial(stored_site(run), run.method, parse_record(WhatIfRequest, given))
    return apply_steps(user, run, trial.steps, are_remedies=True)
