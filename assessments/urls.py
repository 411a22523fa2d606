from django.urls import path

from assessments.models import Ending, Renewal, ToolRun
from assessments.views import (
    applications,
    colleagues,
    conclusions,
    desk,
    jobs,
    measuring,
    own_assignments,
    putting_in_use,
    result_parts,
    results,
    review,
    runs,
    stations,
    tools,
    what_if,
)
from sites.models import Assignment, Station

urlpatterns = [
    path("", desk.home, name="home"),
    path("start/site/", desk.start_from_file, {"is_application": False}, "start-site"),
    path("start/application/", desk.start_from_file, {"is_application": True}, "start-application"),
    path("applications/import/<int:pk>/", desk.import_application, name="application-import"),
    path("example/", runs.open_example, name="open-example"),
    path("sites/<int:pk>/assess/", runs.assess_site, name="site-assess"),
    path("assessments/", runs.run_list, name="runs"),
    path("assessments/<int:pk>/", results.run_page, name="run"),
    path("assessments/<int:pk>/progress/", runs.progress, name="run-progress"),
    path("assessments/<int:pk>/cancel/", runs.cancel, name="run-cancel"),
    path("assessments/<int:pk>/retry/", runs.retry, name="run-retry"),
    path("assessments/<int:pk>/receiver/", results.receiver_page, name="run-receiver"),
    path("assessments/<int:pk>/budget/", results.budget_page, name="run-budget"),
    path("assessments/<int:pk>/findings/", results.findings_page, name="run-findings"),
    path("assessments/<int:pk>/estimate/", measuring.estimate, name="run-estimate"),
    path("assessments/<int:pk>/measure/<int:number>/", measuring.measure, name="run-measure"),
    path("assessments/<int:pk>/spectrum/", result_parts.spectrum_view, name="run-spectrum"),
    path("assessments/<int:pk>/what-if/", what_if.what_if_page, name="run-what-if"),
    path("assessments/<int:pk>/what-if/propose/", what_if.propose, name="run-propose"),
    path("tools/<int:pk>/what-if/", what_if.job_answer, name="what-if-answer"),
    path("assessments/<int:pk>/compare/", results.compare, name="run-compare"),
    path("assessments/<int:pk>/export/<str:what>", results.export, name="run-export"),
    path("assessments/<int:pk>/conclusion/", conclusions.new_conclusion, name="conclusion-new"),
    path("assessments/<int:pk>/tools/<slug:name>/", tools.new_tool, name="tool-new"),
    path("jobs/", jobs.job_list, name="jobs"),
    path("jobs/<slug:kind>/<int:pk>/cancel/", jobs.cancel, name="job-cancel"),
    path("separation/", tools.new_tool, {"name": "separation"}, name="separation"),
    path("tools/<int:pk>/", tools.tool_page, name="tool"),
    path("tools/<int:pk>/progress/", runs.progress, {"model": ToolRun}, name="tool-progress"),
    path("tools/<int:pk>/cancel/", runs.cancel, {"model": ToolRun}, name="tool-cancel"),
    path("tools/<int:pk>/apply/<int:number>/", tools.apply, name="tool-apply"),
    path(
        "applications/<int:pk>/unamend/", applications.drop_amendments, name="application-unamend"
    ),
    path("applications/", applications.application_list, name="applications"),
    path("sites/<int:pk>/apply/", applications.new_application, name="application-new"),
    path("applications/<int:pk>/", applications.application_page, name="application"),
    path("applications/<int:pk>/edit/", applications.edit_application, name="application-edit"),
    path(
        "applications/<int:pk>/delete/", applications.delete_application, name="application-delete"
    ),
    path("applications/<int:pk>/assess/", applications.assess, name="application-assess"),
    path("applications/<int:pk>/submit/", applications.submit, name="application-submit"),
    path("applications/<int:pk>/decide/", review.decide, name="application-decide"),
    path(
        "applications/<int:pk>/propose/<slug:kind>/", applications.new_proposal, name="proposal-new"
    ),
    path("applications/<int:pk>/comment/", colleagues.comment, name="application-comment"),
    path("users/<int:pk>/hand-over/", colleagues.hand_over, name="user-hand-over"),
    path("sites/<int:pk>/stations/new/", stations.new_station, name="station-new"),
    path("applications/<int:pk>/stations/new/", stations.propose_station, name="station-propose"),
    path(
        "proposed-antennas/<int:pk>/edit/",
        stations.edit_proposed_antenna,
        name="proposed-antenna-edit",
    ),
    path("stations/<int:pk>/", stations.station_page, name="station"),
    path("stations/<int:pk>/edit/", stations.edit_station, name="station-edit"),
    path("stations/<int:pk>/copy/", stations.copy_station, name="station-copy"),
    path("stations/<int:pk>/channel/", stations.add_channel, name="station-channel"),
    path("stations/<int:pk>/delete/", stations.delete_station, name="station-delete"),
    path("proposals/<int:pk>/edit/", applications.edit_proposal, name="proposal-edit"),
    path("proposals/<int:pk>/delete/", applications.delete_proposal, name="proposal-delete"),
    path("proposals/<int:pk>/antenna/", own_assignments.new_antenna, name="proposal-antenna"),
    *(
        path(f"{kind}s/<int:pk>/apply/{verb}/", view, {"model": model}, f"{kind}-apply-{verb}")
        for kind, model in (("station", Station), ("assignment", Assignment))
        for verb, view in (
            ("change", own_assignments.apply_to_change),
            ("renew", own_assignments.apply_to_renew),
            ("end", own_assignments.apply_to_end),
        )
    ),
    *(
        path(
            f"{kind}s/<int:pk>/delete/",
            own_assignments.drop_request,
            {"model": m},
            f"{kind}-delete",
        )
        for kind, m in (("renewal", Renewal), ("ending", Ending))
    ),
    path("applications/<int:pk>/withdraw/", own_assignments.withdraw, name="application-withdraw"),
    path("conclusions/", conclusions.conclusion_list, name="conclusions"),
    path("conclusions/recalls/", conclusions.recall_list, name="recalls"),
    path("conclusions/issuer/", conclusions.edit_issuer, name="issuer"),
    path("conclusions/<int:pk>/", conclusions.conclusion_page, name="conclusion"),
    path("conclusions/<int:pk>/pdf/", conclusions.conclusion_pdf, name="conclusion-pdf"),
    path("conclusions/<int:pk>/revoke/", conclusions.revoke, name="conclusion-revoke"),
    path("conclusions/<int:pk>/tests/", putting_in_use.report_test, name="conclusion-test"),
    path("conclusions/<int:pk>/notice/", putting_in_use.give_notice, name="conclusion-notice"),
    path("conclusions/<int:pk>/signatures/", conclusions.attach_signature, name="signature-new"),
    path(
        "conclusions/<int:pk>/signatures/<int:signature_id>/",
        conclusions.detached_signature,
        name="signature",
    ),
    path("verify/", conclusions.verify, name="verify"),
    path("verify/<slug:token>/", conclusions.verify, name="verify-link"),
]
