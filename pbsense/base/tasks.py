from celery import shared_task
from django.utils import timezone

from pbsense.base.background import on_every_tick
from pbsense.base.mail import deliver_batch
from pbsense.base.models import OutgoingMail


@shared_task
def deliver_mail() -> None:
    if deliver_batch():
        deliver_mail.delay()


@on_every_tick
def deliver_waiting_mail() -> None:
    if OutgoingMail.objects.filter(due_at__lte=timezone.now()).exists():
        deliver_mail.delay()
