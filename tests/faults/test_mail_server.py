import socket
from collections import Counter

from aiosmtpd.controller import Controller
from django.urls import reverse

from pbsense.base.models import OutgoingMail
from tests.factories import make_user
from tests.live.election import Election
from tests.live.processes import HOST, PATIENCE_SECONDS, wait_until
from tests.live.visitors import Visitor


class Inbox:
    """Turns the first message to each address away for now, as a greylisting server does."""

    def __init__(self):
        self.offered = []

    async def handle_DATA(self, server, session, envelope):
        self.offered += envelope.rcpt_tos
        return "451 Try again later" if self.offered.count(envelope.rcpt_tos[0]) == 1 else "250 OK"


def test_mail_waits_for_a_server_that_hangs_then_refuses_and_holds_up_no_vote(production):
    election, user = Election(), make_user()
    with socket.create_server((HOST, production.mail_port)) as silent:
        silent.settimeout(PATIENCE_SECONDS)
        production.start_worker_and_beat()
        web = production.serve()
        assert Visitor(web).submit(reverse("account_reset_password"), {"email": user.email}).status == 302
        with silent.accept()[0]:
            assert all(election.come_in(web, number).vote().receipt for number in range(3))
            assert election.bidder(web, 0).bid()
    wait_until(lambda: "The mail server is unreachable" in production.logs(), "the worker has given up for now")

    election.close_soon()
    election.wait_for("price")
    assert OutgoingMail.objects.exists()

    inbox = Inbox()
    server = Controller(inbox, hostname=HOST, port=production.mail_port, ready_timeout=PATIENCE_SECONDS)
    server.start()
    try:
        wait_until(lambda: not OutgoingMail.objects.exists(), "the mail is sent")
    finally:
        server.stop()
    assert set(Counter(inbox.offered).values()) == {2}
    assert user.email in inbox.offered
    election.assert_counted_once_and_undisturbed(production)
