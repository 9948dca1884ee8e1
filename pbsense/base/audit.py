"""Writing to the audit log."""

import json

from django.db import transaction
from django.utils import timezone

from pbsense.base.chain import link_digest
from pbsense.base.locks import lock
from pbsense.base.models import AuditEntry, User


@transaction.atomic
def record(chain: str, action: str, actor: User | None, **details: object) -> AuditEntry:
    """Append to a chain. `actor` is None for what PBSense does by itself."""
    lock(f"audit:{chain}")
    last = AuditEntry.objects.filter(chain=chain).last()
    number = last.number + 1 if last else 1
    at = timezone.now().replace(microsecond=0)
    stored_details = json.loads(json.dumps(details, default=str))
    digest = link_digest(last.digest if last else "", number, at.isoformat(), action, stored_details)
    return AuditEntry.objects.create(
        chain=chain, number=number, at=at, action=action, details=stored_details, digest=digest, actor=actor
    )
