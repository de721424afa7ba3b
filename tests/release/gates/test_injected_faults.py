"""Seeded faults in each role never understate the risk unseen, and seeded ordinary years publish."""

import pytest

from tests.support.injection import try_faults, try_ordinary_year

pytestmark = pytest.mark.slow


def test_a_fault_that_improves_a_colour_by_a_large_fall_is_held_blocked_or_unknown(tmp_path):
    trials = list(try_faults(tmp_path, seed=0, each=1))
    understated = {role: status for role, _, status, is_understated in trials if is_understated}
    assert set(understated.values()) == {"held"}, understated


@pytest.mark.parametrize("seed", range(2))
def test_a_year_in_which_every_value_moves_by_a_few_per_cent_publishes(seed, tmp_path):
    year = try_ordinary_year(tmp_path, seed)
    assert (year.status, year.reasons) == ("published", [])
