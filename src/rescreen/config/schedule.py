"""When updates run, and who hears of them."""

import re
from datetime import UTC, datetime
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError
from pydantic import BeforeValidator, field_validator, model_validator

from rescreen.config.section import VARIABLE, Section
from rescreen.errors import suggest
from rescreen.messages import msg


class Schedule(Section):
    cron: str = "0 3 * * 1"
    timezone: str = "Europe/Zurich"

    @field_validator("cron")
    @classmethod
    def _check_cron(cls, cron: str) -> str:
        form = msg("Write minute, hour, day, month and weekday, like '0 3 * * 1' for Mondays at 03:00.")
        if len(cron.split()) != 5:
            raise ValueError(msg("'{cron}' does not have five fields. {form}", cron=cron, form=form))
        try:
            next(CronSim(cron, datetime.now(UTC)))
        except CronSimError as error:
            raise ValueError(
                msg("'{cron}' has a {bad}. {form}", cron=cron, bad=str(error).lower(), form=form)
            ) from None
        except StopIteration:
            raise ValueError(msg("'{cron}' never comes. {form}", cron=cron, form=form)) from None
        return " ".join(cron.split())

    @field_validator("timezone")
    @classmethod
    def _check_timezone(cls, timezone: str) -> str:
        try:
            ZoneInfo(timezone)
        except (KeyError, ValueError, OSError):
            hint = suggest(timezone, sorted(available_timezones())) or msg(" Write it like 'Europe/Zurich'.")
            raise ValueError(msg("'{name}' is no time zone.{hint}", name=timezone, hint=hint)) from None
        return timezone

    def find_next(self, after: datetime) -> datetime:
        return next(CronSim(self.cron, after.astimezone(ZoneInfo(self.timezone))))


class Notify(Section):
    """Who hears of an update. No message here quotes a value, as each may be a secret."""

    webhook: str | None = None
    webhook_format: Literal["json", "slack", "teams", "google_chat"] | None = None  # else known by its host
    email: Annotated[list[str], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)] = []
    smtp: str | None = None
    sender: str | None = None  # else the first of `email`

    @model_validator(mode="after")
    def _check_forms(self) -> Self:
        if not _has_form(self.webhook, r"https?://\S+"):
            raise ValueError(msg("write webhook like 'https://host/path' or '${WEBHOOK_URL}'."))
        if not _has_form(self.smtp, r"smtps?://.+") or bool(self.email) != bool(self.smtp):
            raise ValueError(msg("give both email and smtp, the latter like 'smtp://user:${PASSWORD}@host:587'."))
        if not all(_has_form(address, r"[^@\s,;]+@[^@\s,;]+") for address in [*self.email, self.sender]):
            raise ValueError(msg("write each address like 'risk@example.org', and several as a list."))
        return self


def _has_form(setting: str | None, form: str) -> bool:
    return setting is None or bool(VARIABLE.match(setting) or re.fullmatch(form, setting))
