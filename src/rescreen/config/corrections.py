"""A person's changes to a source's data, as corrections.toml states them."""

from datetime import date
from typing import Annotated, Any, Self

from pydantic import AfterValidator, field_validator, model_validator

from rescreen.config.roles import check_role
from rescreen.config.section import Section
from rescreen.messages import msg

Value = bool | int | float | str
PLACEHOLDERS = {"author": "WHO DECIDED THIS", "reason": "WHY IT IS RIGHT"}


def _refuse_placeholder(text: str) -> str:
    if not text.strip() or text.strip().upper() in PLACEHOLDERS.values():
        raise ValueError(msg("this is empty or still the placeholder. Write who decided the change, and why."))
    return text


Signature = Annotated[str, AfterValidator(_refuse_placeholder)]  # an author, or a reason


class Correction(Section):
    """A change of `column` from `expected` to `value` in the rows that match `where`, or rows added or dropped."""

    role: Annotated[str, AfterValidator(check_role)]
    author: Signature
    reason: Signature
    where: dict[str, Value] = {}
    column: str = ""
    expected: Value | None = None
    value: Value | None = None
    add: dict[str, Value] = {}
    drop: bool = False

    @field_validator("where", "add", "expected", "value", mode="before")
    @classmethod
    def _spell_dates(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: one.isoformat() if isinstance(one, date) else one for key, one in value.items()}
        return value.isoformat() if isinstance(value, date) else value

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if [self.value is not None, bool(self.add), self.drop].count(True) != 1:
            raise ValueError(msg("give exactly one of `value`, `add` and `drop = true`."))
        stated = {"where": self.where, "column": self.column, "expected": self.expected is not None}
        if self.add and (self.column or self.expected is not None):
            raise ValueError(msg("`add` takes no `column` and no `expected`. Remove them."))
        if missing := [f"`{key}`" for key, is_stated in stated.items() if not is_stated and not self.add]:
            raise ValueError(msg("add {keys}, so that it ends when the source is mended.", keys=", ".join(missing)))
        return self


class CorrectionsFile(Section):
    correction: list[Correction] = []
