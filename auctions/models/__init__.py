from auctions.models.bid import Bid
from auctions.models.money import Account, LedgerEntry, Payee, PayoutBatch, PayoutLine
from auctions.models.result import Award, Lot, Pricing
from auctions.models.settlement import SettlementRun
from auctions.models.task import DraftTasks, Task
from auctions.models.work import (
    Assignment,
    Attachment,
    CalendarFeed,
    Delivery,
    DraftDelivery,
    EarlierRecord,
    Reading,
    State,
)

__all__ = [
    "Account", "Assignment", "Attachment", "Award", "Bid", "CalendarFeed", "Delivery", "DraftDelivery", "DraftTasks",
    "EarlierRecord", "LedgerEntry", "Lot", "Payee", "PayoutBatch", "PayoutLine", "Pricing", "Reading",
    "SettlementRun", "State", "Task",
]  # fmt: skip
