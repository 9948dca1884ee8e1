"""The tables as a set of migrations left them. These models carry none of our code, so none refuses a row."""

from collections.abc import Collection

from django.apps.registry import Apps
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Migration = tuple[str, str]  # its app and its name
Model = type[models.Model]


def applied_migrations() -> set[Migration]:
    return set(MigrationRecorder(connection).applied_migrations())


def unknown_among(migrations: Collection[Migration]) -> list[str]:
    known = MigrationLoader(None).disk_migrations
    return sorted(f"{app}.{name}" for app, name in migrations if (app, name) not in known)


def apps_after(migrations: Collection[Migration]) -> Apps:
    loader = MigrationLoader(None)
    return loader.project_state([key for key in migrations if key in loader.graph.nodes]).apps


def tables_of(apps: Apps) -> dict[str, Model]:
    stored = (model for model in apps.get_models(include_auto_created=True) if model._meta.managed)
    return {model._meta.db_table: model for model in stored if not model._meta.proxy}


def fields_of(model: Model) -> dict[str, models.Field]:
    """By column."""
    return {str(field.column): field for field in model._meta.local_concrete_fields if not field.generated}


def last_id(model: Model) -> int | None:
    if model._meta.auto_field is None:
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _sequence_of(model))
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        return cursor.fetchone()[0]


def continue_ids_after(model: Model, last: int | None) -> None:
    """An id is never given out twice, not even that of a deleted row: passes, links and the audit log hold ids."""
    if model._meta.auto_field is None:
        return
    last = max(last or 0, model._base_manager.aggregate(top=models.Max("pk"))["top"] or 0)
    if not last:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*_sequence_of(model), last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [model._meta.db_table, last])


def _sequence_of(model: Model) -> list[str]:
    return [connection.ops.quote_name(model._meta.db_table), str(model._meta.pk.column)]
