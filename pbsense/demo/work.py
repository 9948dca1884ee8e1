"""The demo's hired rounds, played on into deliveries, an appeal and payouts."""

from datetime import timedelta

from django.utils import timezone

from auctions.models import Assignment
from auctions.money.payouts import make_batch, mark_paid, set_payee
from auctions.work.deadlines import apply_deadlines
from auctions.work.delivering import appeal_rejection, deliver, withdraw_from_award
from auctions.work.readings import NewReading
from auctions.work.reviewing import accept_delivery, reject_delivery, requester_of
from auctions.work.transitions import assignments
from pbsense.base.models import User
from pbsense.demo.measurements import made_up_values
from pbsense.demo.rounds import Players
from voting.models import Round

LEFT_FOR_THE_REQUESTER = 2


def do_the_work(players: Players, round: Round) -> None:
    """Leaves the executor a task to deliver, the requester deliveries to review, and staff an appeal and a payout."""
    everyone = list(assignments().filter(round=round).order_by("award__lot", "award__executor"))
    own = [each for each in everyone if each.award.executor == players.executor]
    others = [each for each in everyone if each not in own]
    requested = [each for each in others if requester_of(each)]
    appealed, to_review = requested[0], requested[-LEFT_FOR_THE_REQUESTER:]
    withdrawn, missed, *accepted = [each for each in others if each not in (appealed, *to_review)]

    for assignment in (appealed, *to_review):
        _deliver(players, assignment)
    reject_delivery(players.requester, appealed.pk, "There is no photo, so I cannot tell where you stood.")
    appeal_rejection(_executor(appealed), appealed.pk, "My phone's camera failed. My location is attached.")
    withdraw_from_award(_executor(withdrawn), withdrawn.pk)
    Assignment.objects.filter(pk=missed.pk).update(due_at=timezone.now())
    apply_deadlines(round.pk)

    paid, payable = [*own[1:2], *accepted[::2]], [*own[2:], *accepted[1::2]]
    _get_accepted(players, paid)
    mark_paid(players.staff, make_batch(players.staff, round.pk))
    _get_accepted(players, payable)


def _get_accepted(players: Players, some: list[Assignment]) -> None:
    for assignment in some:
        _deliver(players, assignment)
        accept_delivery(requester_of(assignment) or players.staff, assignment.pk)
    for executor in {_executor(assignment) for assignment in some}:
        set_payee(executor, f"Fictional payee {executor.pk}", f"DEMO-{executor.pk:04}")


def _deliver(players: Players, assignment: Assignment) -> None:
    task, chance = assignment.task, players.chance
    readings = [
        NewReading(task.start + timedelta(minutes=minutes), made_up_values(task.title, minutes, chance))
        for minutes in range(chance.randrange(10), (task.finish - task.start) // timedelta(minutes=1), 15)
    ]
    latitude, longitude = (
        (degrees or 0) + chance.uniform(-0.002, 0.002) for degrees in (task.proposal.latitude, task.proposal.longitude)
    )
    deliver(_executor(assignment), assignment.pk, readings, location=(round(latitude, 5), round(longitude, 5)))


def _executor(assignment: Assignment) -> User:
    assert assignment.award.executor
    return assignment.award.executor
