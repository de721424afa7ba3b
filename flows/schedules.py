"""Our schedule in Prefect's terms. Its reading of cron lines differs from ours, which `status` relies on."""

from datetime import UTC, datetime

from cronsim import CronSim
from prefect.client.schemas.schedules import CronSchedule, RRuleSchedule

from rescreen.config.schedule import Schedule

MOST_TIMES = 300  # Prefect takes a rule of 6,500 characters


def translate_schedule(schedule: Schedule, now: datetime) -> tuple[CronSchedule | RRuleSchedule, datetime | None]:
    """Return a schedule that Prefect reads as we do, and when it must be renewed.

    Plain lists of numbers mean the same to both. Any other line, such as one for the last Friday, is given as dates.
    """
    line, (*_, day, _, weekday) = CronSim(schedule.cron, now), schedule.cron.upper().split()
    if "*" in (day, weekday) and not {"L", "#"} & set(day + weekday):
        weekdays = {number % 7 for number in line.weekdays if isinstance(number, int)}
        fields = zip([line.minutes, line.hours, line.days, line.months, weekdays], [60, 24, 31, 12, 7], strict=True)
        cron = " ".join("*" if len(some) == size else ",".join(map(str, sorted(some))) for some, size in fields)
        return CronSchedule(cron=cron, timezone=schedule.timezone), None
    times = [schedule.find_next(now)]
    while len(times) < MOST_TIMES and times[-1].year < now.year + 10:
        times.append(schedule.find_next(times[-1]))
    dates = [f"{time.astimezone(UTC):%Y%m%dT%H%M%SZ}" for time in times]
    return RRuleSchedule(rrule=f"DTSTART:{dates[0]}\nRDATE:{','.join(dates)}"), times[len(times) // 2]
