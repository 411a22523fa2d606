from django.urls import path

from sites.models import Antenna, Assignment, FrequencyRange, Isolation
from sites.views import gaps, typical
from sites.views import imports as import_views
from sites.views import register as views
from sites.views.archive import archive_site
from sites.views.stages import end_assignment, end_station
from sites.views.values import save_values, undo_values

urlpatterns = [
    path("sites/", views.site_list, name="sites"),
    path("sites/new/", views.edit_site, name="site-new"),
    path("sites/import/", views.import_site, name="site-import"),
    path("sites/<int:pk>/", views.site_page, name="site"),
    path("sites/<int:pk>/edit/", views.edit_site, name="site-edit"),
    path("sites/<int:pk>/delete/", views.delete_site, name="site-delete"),
    path("sites/<int:pk>/archive/", archive_site, name="site-archive"),
    path("sites/<int:pk>/site.json", views.download_site, name="site-export"),
    path(
        "sites/<int:pk>/table.<slug:extension>", import_views.download_site_table, name="site-table"
    ),
    path("sites/<int:pk>/gaps/", gaps.gap_list, name="site-gaps"),
    path("sites/<int:pk>/gaps/<slug:kind>/<slug:column>/", gaps.supply, name="site-supply"),
    path("import/<int:pk>/", import_views.mapping_page, name="import-mapping"),
    path("import/new/<slug:kind>/", import_views.upload, name="import"),
    path("tables/<slug:what>.<slug:extension>", import_views.download_table, name="table"),
    path("typical-values/<slug:kind>/", typical.offer, name="typical-values"),
    path("assignments/", views.assignment_list, name="assignments"),
    path("assignments/<int:pk>/", views.part_page, {"model": Assignment}, "assignment"),
    path("assignments/<int:pk>/end/", end_assignment, name="assignment-end"),
    path("stations/<int:pk>/end/", end_station, name="station-end"),
    path("antennas/<int:pk>/", views.part_page, {"model": Antenna}, "antenna"),
    path("antennas/<int:pk>/values/", save_values, {"model": Antenna}, "antenna-values"),
    path("antennas/<int:pk>/undo/", undo_values, {"model": Antenna}, "antenna-undo"),
    path("assignments/<int:pk>/values/", save_values, {"model": Assignment}, "assignment-values"),
    path("assignments/<int:pk>/undo/", undo_values, {"model": Assignment}, "assignment-undo"),
]
for folder, model, new in (
    ("antennas", Antenna, "new/"),
    ("assignments", Assignment, "new/<slug:kind>/"),
    ("isolations", Isolation, "new/"),
    ("frequency-ranges", FrequencyRange, "new/"),
):
    name, of_model = model._meta.model_name, {"model": model}
    urlpatterns += [
        path(f"sites/<int:pk>/{folder}/{new}", views.new_part, of_model, f"{name}-new"),
        path(f"{folder}/<int:pk>/edit/", views.edit_part, of_model, f"{name}-edit"),
        path(f"{folder}/<int:pk>/delete/", views.delete_part, of_model, f"{name}-delete"),
    ]
