from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AssessmentsConfig(AppConfig):
    name = "assessments"

    def ready(self) -> None:
        # Importing these registers their task handlers, duties and system checks.
        for module in (
            "actions.jobs.rival_tasks",
            "actions.jobs.run_tasks",
            "actions.jobs.tools",
            "conclusions.tasks",
            "conclusions.checks",
            "conclusions.following",
            "holders",
        ):
            import_module(f"assessments.{module}")
        import_module("sites.actions.stages")
        rechecks = import_module("assessments.conclusions.rechecks")
        post_migrate.connect(rechecks.queue_after_migration, sender=self)
        coverage = import_module("assessments.conclusions.coverage")
        post_migrate.connect(coverage.cover_earlier_conclusions, sender=self)
