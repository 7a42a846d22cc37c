import random

import pytest
from scipy import stats

from rfo_desktop.analysis.research.statistics import anova, critical_t, deviations, f_tail, spread


@pytest.mark.parametrize("seed", range(20))
def test_anova_and_intervals_agree_with_scipy(seed):
    chance = random.Random(seed)
    centre, gap = chance.choice([-4e4, 0, 1e7]), chance.choice([0, 1, 30])
    groups = [[chance.gauss(centre + gap * n, 5) for _ in range(chance.randint(2, 30))] for n in range(2 + seed % 4)]
    expected = stats.f_oneway(*groups)
    assert anova(groups)[2:] == pytest.approx((expected.statistic, expected.pvalue), rel=1e-5, abs=0)
    for group in groups:
        ours = spread(group)
        interval = stats.t.interval(0.95, len(group) - 1, stats.tmean(group), stats.sem(group))
        assert ours.interval == pytest.approx(interval, abs=1e-6)
        assert ours.deviation == pytest.approx(stats.tstd(group))


@pytest.mark.parametrize("df", [1, 2, 45, 999, 4995])
def test_the_distributions_hold_up_to_the_most_runs(df):
    assert critical_t(df) == pytest.approx(stats.t.ppf(0.975, df))
    for between in (1, 2, 3, 4):
        for f in (0, 1e-9, 0.5, 3, 40, 300, 1e5, 1e30):
            assert f_tail(f, between, df) == pytest.approx(stats.f.sf(f, between, df), rel=1e-6, abs=1e-200)


def test_runs_that_do_not_vary_have_no_f():
    assert anova([[0.1] * 3, [0.1] * 7])[2:] == (None, None)
    assert anova([[0.1] * 3, [0.2] * 7])[2:] == (None, 0)
    assert anova([[1], [2]])[2:] == anova([[1, 2]])[2:] == (None, None)
    assert spread([5]).interval is None


@pytest.mark.parametrize(
    ("profits", "expected"),
    [
        ([200, 150, 0, -100], [0, 0.25, 1, 1.5]),
        ([-200, -250, -400], [0, 0.25, 1]),  # (-200 + 250) / |-200|
        ([0, -2, -8], [0, 0.25, 1]),  # a best of zero: by the size of the worst
        ([0, 0], [0, 0]),
    ],
)
def test_deviations_from_the_best(profits, expected):
    assert deviations(profits) == expected
