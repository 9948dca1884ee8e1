"""The counting rules. To add one, write a module that defines a `Rule` and list it here."""

from voting.rules import (
    bulinc,
    equalshares,
    equalshares_add1,
    equalshares_comparison,
    greedy,
    greedy_no_skip,
    greedy_threshold,
    knapsack,
    optimal,
)
from voting.rules.election import (
    CannotCount,
    Election,
    Outcome,
    Rule,
    TooMuchWork,
    UnknownRule,
    UnsuitableBallots,
    VoteType,
)

__all__ = ["RULES", "CannotCount", "Rule", "TooMuchWork", "UnknownRule", "UnsuitableBallots", "count", "suitable_rule"]

RULES: dict[str, Rule] = {
    rule.name: rule
    for rule in (
        bulinc.RULE,
        greedy.RULE,
        greedy_threshold.RULE,
        greedy_no_skip.RULE,
        knapsack.RULE,
        optimal.RULE,
        equalshares.RULE,
        equalshares_add1.RULE,
        equalshares_comparison.RULE,
    )
}


def count(election: Election, rule_name: str) -> Outcome:
    """Count by the named rule, or raise a kind of `CannotCount`."""
    return suitable_rule(rule_name, election.vote_type).count(election)


def suitable_rule(name: str, vote_type: VoteType) -> Rule:
    if name not in RULES:
        raise UnknownRule(f"there is no rule {name!r}; the rules are {', '.join(RULES)}")
    rule = RULES[name]
    if vote_type not in rule.vote_types:
        needed = " or ".join(sorted(rule.vote_types))
        raise UnsuitableBallots(f"the rule {name} needs {needed} ballots, and these are {vote_type}")
    return rule


def distinct_rules(in_use: str) -> list[Rule]:
    """`greedy` and `greedy-threshold` are one rule under two names. This keeps the one in use, or else `greedy`."""
    alias = "greedy" if in_use == "greedy-threshold" else "greedy-threshold"
    return [rule for rule in RULES.values() if rule.name != alias]
