import random
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from rfo_desktop.analysis.research.taguchi import DESIGN, FACTORS, L27, analyse, signal_to_noise
from rfo_desktop.engine.settings import RfoSettings


def test_every_two_columns_of_the_l27_hold_every_pair_of_levels_three_times():
    assert len(set(L27)) == 27
    for one, other in combinations(range(5), 2):
        assert Counter((row[one], row[other]) for row in L27) == dict.fromkeys(product(range(3), repeat=2), 3)


def test_the_ratio_is_larger_is_better():
    assert signal_to_noise([1, 2]) == pytest.approx(2.0412, abs=1e-4)  # -10 log10((1 + 1/4) / 2)


def test_planted_effects_are_found_among_losses_and_idle_factors_keep_their_setting():
    losses = {row: [-1000 - 10 * abs(at["kids"] - 5) - 100 * at["greedy"]] * 2 for row, at in DESIGN.items()}
    found = analyse({"plan": losses}, RfoSettings())
    assert (found.best["kids"], found.best["greedy"], found.best["crossover"]) == (5, 0.2, 0.8)
    assert [response.profit for response in found.effects[0].responses.values()] == [-1060, -1040, -1090]


def test_a_large_plan_counts_no_more_than_a_small_one():
    small = {row: [at["kids"]] for row, at in DESIGN.items()}
    large = {row: [1e6 * at["crossover"]] for row, at in DESIGN.items()}
    kids, *_, crossover = analyse({"small": small, "large": large}, RfoSettings()).effects
    assert kids.responses[10].score - kids.responses[3].score == pytest.approx(0.5)
    assert crossover.responses[0.8].score - crossover.responses[0.4].score == pytest.approx(0.5)


def test_equal_profits_change_no_setting():
    found = analyse({"plan": {row: [0.0] for row in DESIGN}}, RfoSettings())
    assert found.best == {factor: getattr(RfoSettings(), factor) for factor in FACTORS}
    assert "No factor" in found.conclusion()


def test_each_factors_p_is_that_of_a_least_squares_fit_without_it():
    chance = random.Random(1)
    found = analyse({"plan": {row: [chance.gauss(at["kids"], 3)] for row, at in DESIGN.items()}}, RfoSettings())
    ratios = [response.ratio for response in found.rows.values()]

    def unexplained(columns):
        terms = [[1, *(row[column] == level for column in columns for level in (1, 2))] for row in L27]
        return np.linalg.lstsq(np.array(terms, float), ratios, rcond=None)[1][0]

    for index, effect in enumerate(found.effects):
        full, without = unexplained(range(5)), unexplained(set(range(5)) - {index})
        assert effect.anova.p == pytest.approx(stats.f.sf((without - full) / 2 / (full / 16), 2, 16))
