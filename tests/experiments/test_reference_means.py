"""`bulinc` reproduces means that were worked out independently of this code."""

from math import sqrt

import pytest

from pbsense.experiments import hiring
from pbsense.experiments.estimates import Z_95, where

RUNS = 500
REFERENCE_RUNS = 5000
ROUNDING = 0.05
REFERENCE = {
    ("uniform", "hired"): (9.8, 7.4, 11.4, 10.4),
    ("uniform", "most_at_cost"): (10.9, 8.0, 12.6, 11.4),
    ("uniform", "utility"): (15.2, 9.6, 16.9, 14.6),
    ("uniform", "spent"): (128.7, 92.7, 147.7, 132.7),
    ("normal", "hired"): (9.1, 7.6, 10.9, 9.8),
    ("normal", "most_at_cost"): (11.0, 9.1, 13.1, 11.7),
    ("normal", "utility"): (25.2, 20.5, 29.8, 26.2),
    ("normal", "spent"): (115.2, 93.2, 136.1, 120.2),
}


@pytest.fixture(scope="module")
def rows():
    return hiring.summarise(hiring.measure(1, RUNS, lambda: None))


@pytest.mark.parametrize(("distribution", "measure"), REFERENCE)
def test_bulincs_means_match_the_reference_within_sampling_error(rows, distribution, measure):
    slots = where(rows, distribution=distribution, mechanism="bulinc")
    for row, expected in zip(slots, REFERENCE[distribution, measure], strict=True):
        standard_error = (row[f"{measure}_high"] - row[measure]) / Z_95 * sqrt(1 + RUNS / REFERENCE_RUNS)
        assert row[measure] == pytest.approx(expected, abs=ROUNDING + 3 * standard_error)


def test_no_mechanism_overspends_or_hires_more_than_the_best_possible(rows):
    assert len(rows) == 8 * 5
    assert all(row["most_spent"] <= row["budget"] and row["hired"] <= row["most_at_cost"] for row in rows)


def test_utility_is_measured_against_true_costs_not_bids(rows):
    assert all(row["utility"] == 0 for row in where(rows, mechanism="greedy"))
    assert all(row["utility_low"] > 0 for row in where(rows, mechanism="greedy-inflated"))
