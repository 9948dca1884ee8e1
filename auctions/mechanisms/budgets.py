"""From a proposal's budget to the budgets of its tasks."""

from auctions.mechanisms.auction import Money


def task_budget(cost: Money, task_count: int) -> Money:
    """Each task's equal share, rounded down. A proposal without tasks has nothing to share out."""
    if cost < 0 or task_count < 0:
        raise ValueError("a cost and a number of tasks cannot be negative")
    return cost // task_count if task_count else 0


def tasks_that_run(cost: Money, granted: Money, task_count: int) -> int:
    """How many of a funded proposal's tasks run, counted from the requester's first priority."""
    if granted < 0:
        raise ValueError("a grant cannot be negative")
    budget = task_budget(cost, task_count)
    if budget == 0:
        # Such tasks need no money. They all run, unless the proposal asked for some and got none.
        return task_count if granted or not cost else 0
    return min(task_count, granted // budget)
