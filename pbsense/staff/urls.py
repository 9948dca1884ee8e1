"""Pages of the admin beyond its lists and forms. Their names are in the `admin` namespace."""

from django.urls import include, path

from pbsense.staff import audit_log, codes, dashboard, decisions, erasing, importing, preview

urlpatterns = [
    path("rounds/import/", importing.import_file, name="import_file"),
    path("rounds/<int:pk>/", dashboard.dashboard, name="dashboard"),
    path("rounds/<int:pk>/now/<slug:deadline>/", dashboard.move_deadline, name="move_deadline"),
    path("rounds/<int:pk>/settlement/", dashboard.settlement_progress, name="settlement_progress"),
    path("rounds/<int:pk>/settlement/retry/", dashboard.retry_settlement, name="retry_settlement"),
    path("rounds/<int:pk>/log/", audit_log.audit_log, name="audit_log"),
    path("rounds/<int:pk>/erase/", erasing.erase, name="erase_round"),
    path("rounds/<int:pk>/copy/", dashboard.copy, name="copy_round"),
    path("rounds/<int:pk>/codes/", codes.issue, name="issue_codes"),
    path("rounds/<int:pk>/preview/<int:fund_id>/", preview.preview_ballot, name="preview_ballot"),
    path("proposals/decide/", decisions.decide, name="decide"),
    path("", include("pbsense.staff.voter_urls")),
    path("", include("pbsense.staff.work_urls")),
]
