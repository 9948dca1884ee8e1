"""E-mail goes through an outbox: it commits with the change it announces, and no page waits for the mail server."""

import json
import logging
import math
import smtplib
import time
from collections.abc import Mapping, Sequence
from datetime import timedelta

from django.conf import settings
from django.core.cache import cache
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.template.loader import render_to_string
from django.utils import timezone, translation

from pbsense.base.background import start_after_commit
from pbsense.base.encryption import Undecryptable, installation_cipher
from pbsense.base.models import City, OutgoingMail

logger = logging.getLogger(__name__)

BATCH_SIZE = 200
LEASE = timedelta(minutes=2)
LONGEST_PAUSE_SECONDS = 900
RESTING = "mail-server-resting"


def compose(template: str, context: Mapping[str, object], to: str, language: str = "") -> EmailMessage:
    """Render `mail/<template>.txt`, whose first line is the subject."""
    with translation.override(language or settings.LANGUAGE_CODE):
        text = render_to_string(
            f"mail/{template}.txt", {"city": City.current(), "site_url": settings.SITE_URL, **context}
        )
    subject, _, body = text.strip().partition("\n")
    return EmailMessage(" ".join(subject.split()), body.strip() + "\n", to=[to])


def send_all(messages: Sequence[EmailMessage]) -> None:
    get_connection().send_messages(messages)


class OutboxBackend(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        from pbsense.base.tasks import deliver_mail

        cipher = installation_cipher("outbox")
        contents = ({"subject": str(mail.subject), "body": str(mail.body), "to": mail.to} for mail in email_messages)
        rows = [OutgoingMail(sealed=cipher.encrypt(json.dumps(content).encode())) for content in contents]
        if rows:
            OutgoingMail.objects.bulk_create(rows, batch_size=1000)
            start_after_commit(deliver_mail)
        return len(rows)


def deliver_batch() -> bool:
    """Send mail that is due, and say whether more may be waiting."""
    due = list(OutgoingMail.objects.filter(due_at__lte=timezone.now()).order_by("due_at")[:BATCH_SIZE])
    if not due or cache.get(RESTING):
        return False
    started = time.monotonic()
    try:
        with get_connection(settings.OUTBOX_DELIVERY_BACKEND) as server:
            for mail in due:
                started = time.monotonic()
                _deliver(mail, server)
    except OSError as error:
        # A server that hangs would otherwise get every worker, one more with each tick, and nothing would be settled.
        cache.set(RESTING, True, math.ceil(max(settings.TICK_SECONDS, 3 * (time.monotonic() - started))))
        logger.warning("The mail server is unreachable (%s); mail waits", type(error).__name__)
        return False
    return len(due) == BATCH_SIZE


def _deliver(mail: OutgoingMail, server: BaseEmailBackend) -> None:
    row = OutgoingMail.objects.filter(pk=mail.pk)
    # A lease, not a lock: no transaction stays open while the mail server thinks.
    if not row.filter(attempts=mail.attempts).update(attempts=mail.attempts + 1, due_at=timezone.now() + LEASE):
        return
    try:
        content = json.loads(installation_cipher("outbox").decrypt(bytes(mail.sealed)))
        server.send_messages([EmailMessage(**content)])
    except (OSError, ValueError, Undecryptable) as error:
        logger.warning("Mail %s was not sent (%s)", mail.pk, type(error).__name__)
        if not _is_permanent(error):
            pause = min(5 * 2 ** min(mail.attempts, 10), LONGEST_PAUSE_SECONDS)
            row.update(due_at=timezone.now() + timedelta(seconds=pause))
            if _is_lost_connection(error):
                raise
            return
    row.delete()


def _is_lost_connection(error: Exception) -> bool:
    is_an_answer = isinstance(error, smtplib.SMTPException) and not isinstance(error, smtplib.SMTPServerDisconnected)
    return isinstance(error, OSError) and not is_an_answer


def _is_permanent(error: Exception) -> bool:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    return isinstance(error, ValueError)
