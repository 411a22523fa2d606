from assessments.models.applications import Application, Proposal
from assessments.models.comments import Comment
from assessments.models.conclusions import Conclusion, DetachedSignature, Issuer, Outcome, Recheck
from assessments.models.procedures import Procedure, SiteTest, SiteTestReport
from assessments.models.rivals import RivalCheck
from assessments.models.runs import Run, RunPart
from assessments.models.tools import ToolRun

__all__ = [
    "Application",
    "Comment",
    "Conclusion",
    "DetachedSignature",
    "Issuer",
    "Outcome",
    "Procedure",
    "Proposal",
    "Recheck",
    "RivalCheck",
    "Run",
    "RunPart",
    "SiteTest",
    "SiteTestReport",
    "ToolRun",
]
