"""Prefect runs an update just when `status` expects one."""

import asyncio
import random
from datetime import UTC, datetime

import pytest

from rescreen.config.schedule import Schedule

NOW = datetime(2027, 4, 1, 10, 0, 30, tzinfo=UTC)
FIELDS = [
    ["0", "*/20", "5/20", "7-7", "10-40/15"],
    ["3", "*", "*/5", "4-4", "9-17"],
    ["*", "*", "1", "1-7", "*/10", "1-31", "L", "LW", "1,L"],
    ["*", "*/2", "JUL", "5-5", "MAY-SEP"],
    ["*", "*", "1", "*/7", "0-6", "7", "5-7", "MON-FRI", "5L", "1#2", "1,5L"],
]
DICE = random.Random(4)
LINES = ["0 3 1-7 * */7", "0 3 * * 5L", *(" ".join(map(DICE.choice, FIELDS)) for _ in range(40))]


@pytest.mark.slow
def test_prefect_plans_the_times_that_status_expects(prefect_api):
    from prefect.server.schemas import schedules

    from rescreen.flows.schedules import translate_schedule

    for schedule in (Schedule(cron=line) for line in LINES):
        ours, (theirs, renewal) = [NOW], translate_schedule(schedule, NOW)
        for _ in range(5):
            ours.append(schedule.find_next(ours[-1]).astimezone(UTC))
        planner = getattr(schedules, type(theirs).__name__)(**theirs.model_dump())
        assert asyncio.run(planner.get_dates(5, NOW)) == ours[1:], schedule.cron
        assert not renewal or len(asyncio.run(planner.get_dates(3, renewal))) == 3


def test_first_sunday_and_last_friday():
    days = [Schedule(cron=line).find_next(NOW).day for line in LINES[:2]]
    assert days == [4, 30]
