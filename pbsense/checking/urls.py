from django.urls import path

from pbsense.checking import views

urlpatterns = [
    path("rounds/<slug:slug>/check/", views.check, name="check"),
    path("rounds/<slug:slug>/bundle.zip", views.bundle, name="bundle"),
    path("rounds/<slug:slug>/log/", views.log, name="log"),
    path("rounds/<slug:slug>/log.jsonl", views.log_file, name="log_file"),
]
