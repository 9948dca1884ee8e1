"""An executor's awards as a list and as a calendar."""

import secrets
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import Calendar, Event

from auctions.models import Assignment, CalendarFeed, State
from auctions.work.transitions import assignments
from pbsense.base.models import City, User


def agenda_of(executor: User) -> QuerySet[Assignment]:
    return assignments().filter(award__executor=executor).order_by("award__lot__task__start", "pk")


def reset_calendar(executor: User) -> CalendarFeed:
    """Make the feed's address, or replace it so that the old one stops working."""
    return CalendarFeed.objects.update_or_create(executor=executor, defaults={"secret": secrets.token_urlsafe(32)})[0]


def calendar_of(executor: User) -> bytes:
    """Without payments: calendars get shared."""
    calendar = Calendar()
    calendar.add("prodid", "-//PBSense//Tasks//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _("Tasks for %(city)s") % {"city": City.current().name})
    for assignment in agenda_of(executor).exclude(state=State.WITHDRAWN):
        task, url, event = assignment.task, settings.SITE_URL + assignment.get_absolute_url(), Event()
        event.add("uid", f"award-{assignment.pk}@{urlsplit(settings.SITE_URL).hostname}")
        event.add("dtstamp", timezone.now())
        event.add("dtstart", task.start)
        if task.finish > task.start:
            event.add("dtend", task.finish)
        event.add("summary", task.title)
        event.add("location", task.place)
        event.add("description", f"{task.instructions}\n\n{url}".strip())
        event.add("url", url)
        calendar.add_component(event)
    return calendar.to_ical()
