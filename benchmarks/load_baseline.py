"""The baseline: a view that does one INSERT through the ORM. Its route comes before the product's."""

from django.db import models
from django.http import HttpRequest, HttpResponse
from django.urls import include, path


class Hit(models.Model):
    text = models.TextField()

    class Meta:
        app_label = "benchmarks"

    def __str__(self) -> str:
        return self.text


def insert(request: HttpRequest) -> HttpResponse:
    Hit.objects.create(text="hit")
    return HttpResponse("stored")


urlpatterns = [path("baseline/", insert), path("", include("pbsense.urls"))]
