from assessments.models.applications import Application
from assessments.models.comments import Comment
from assessments.models.conclusions import Conclusion, DetachedSignature, Issuer, Outcome, Recheck
from assessments.models.coverage import Cause, Coverage
from assessments.models.procedures import Procedure, SiteTest, SiteTestReport
from assessments.models.proposals import Proposal
from assessments.models.rivals import RivalCheck
from assessments.models.runs import Run, RunPart
from assessments.models.term_requests import Ending, Renewal
from assessments.models.tools import ToolRun

__all__ = [
    "Application",
    "Cause",
    "Comment",
    "Conclusion",
    "Coverage",
    "DetachedSignature",
    "Ending",
    "Issuer",
    "Outcome",
    "Procedure",
    "Proposal",
    "Recheck",
    "Renewal",
    "RivalCheck",
    "Run",
    "RunPart",
    "SiteTest",
    "SiteTestReport",
    "ToolRun",
]
