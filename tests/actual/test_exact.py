from collections import Counter

from tests.differential import reported


def test_replans_from_any_reports_agree_with_brute_force():
    tally = Counter()
    for seed in range(40):
        reported.examine(seed, tally)
    assert tally["results against brute force"] >= 40
