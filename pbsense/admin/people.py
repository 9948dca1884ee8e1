from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.http import HttpRequest

from pbsense.base.models import User


@admin.register(User)
class AccountAdmin(UserAdmin):
    fieldsets = (
        (None, {"fields": ("email", "password", "language")}),
        ("Access", {"fields": ("is_active", "is_staff", "groups", "is_superuser")}),
    )
    add_fieldsets = ((None, {"fields": ("email", "password1", "password2", "is_staff", "groups")}),)
    list_display = ("email", "is_staff", "is_active")
    search_fields = ("email",)
    ordering = ("email",)

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        """The page that confirms a deletion lists what stands in its way, which would show who has bid."""
        return False
