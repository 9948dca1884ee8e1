"""Looking into installations and archives."""

import json
from zipfile import ZipFile

from django.apps import apps


def everything():
    """Every value of every model, as the application reads it."""
    models = [model for model in apps.get_models(include_auto_created=True) if model._meta.app_label != "sessions"]
    return {model._meta.label: list(model._base_manager.order_by("pk").values_list()) for model in models}


def uploads_of(installation):
    root = installation.home / "uploads"
    return {path.relative_to(root): path.read_bytes() for path in root.rglob("*") if path.is_file()}


def add_upload(installation, name, content):
    path = installation.home / "uploads" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def succeeds(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


def altered(archive, change):
    """A copy, after `change(members, manifest)`. Its checksums are right."""
    with ZipFile(archive) as original:
        members = {name: original.read(name) for name in original.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(members, manifest)
    with ZipFile(copy := archive.with_name("altered.zip"), "w") as file:
        for name, content in {**members, "manifest.json": json.dumps(manifest)}.items():
            file.writestr(name, content)
    return copy
