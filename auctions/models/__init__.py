from auctions.models.bid import Bid
from auctions.models.result import Award, Lot, Pricing
from auctions.models.settlement import SettlementRun
from auctions.models.task import DraftTasks, Task

__all__ = ["Award", "Bid", "DraftTasks", "Lot", "Pricing", "SettlementRun", "Task"]
