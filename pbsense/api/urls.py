from django.urls import path, re_path

from pbsense.api import views
from pbsense.api.errors import finished, no_such_route
from pbsense.api.v1 import api

routes, app_name_v1, namespace = api.urls
for route in routes:
    route.callback = finished(route.callback)  # type: ignore[arg-type]

urlpatterns = [
    path("account/tokens/", views.tokens, name="api_tokens"),
    path("account/tokens/<int:pk>/revoke/", views.revoke, name="revoke_api_token"),
    path("api/v1/", views.reference, name="api_reference"),
    path("api/v1/", (routes, app_name_v1, namespace)),
    re_path(r"^api/v1/.", no_such_route),
]
