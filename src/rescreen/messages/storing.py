"""Messages in stored JSON. Each stays English text where it stands, and its key and values are listed beside."""

from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from typing import Annotated, Any

from pydantic import BaseModel, GetCoreSchemaHandler, model_serializer, model_validator
from pydantic_core import core_schema

from rescreen.messages.message import Message


class _KeepMessage:
    """Pydantic would make plain text of a message."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_wrap_validator_function(
            lambda value, check: value if isinstance(value, Message) else check(value), handler(source)
        )


Text = Annotated[str, _KeepMessage()]  # a field of a model that may hold a message


class Worded(BaseModel):
    """A stored model. Its JSON has the further key `messages`, from which each `Text` in it becomes a message again."""

    @model_serializer(mode="wrap")
    def _add_messages(self, serialise: Any) -> dict[str, Any]:
        return serialise(self) | {"messages": [_spell(one) for one in dict.fromkeys(_find_messages(self))]}

    @model_validator(mode="before")
    @classmethod
    def _restore_messages(cls, data: Any) -> Any:
        if not isinstance(data, dict) or "messages" not in data:
            return data
        known = {one["text"]: _revive(one) for one in data["messages"]}
        return _replace({name: value for name, value in data.items() if name != "messages"}, known)


def _find_messages(value: Any) -> Iterator[Message]:
    """One without values is its own key, and needs no entry."""
    if isinstance(value, Message):
        yield from [value] if value.values else ()
    elif isinstance(value, BaseModel) or is_dataclass(value):
        yield from _find_messages(vars(value))
    elif isinstance(value, Mapping | list | tuple):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from _find_messages(part)


def _spell(message: Message) -> dict[str, Any]:
    values = {name: _spell(one) if isinstance(one, Message) else one for name, one in message.values.items()}
    return {"text": message[:], "key": message.key, "values": values}


def _revive(entry: Mapping[str, Any]) -> Message:
    values = {name: _revive(one) if isinstance(one, dict) else one for name, one in entry["values"].items()}
    return Message(entry["text"], entry["key"], values)


def _replace(value: Any, known: Mapping[str, Message]) -> Any:
    if isinstance(value, dict):
        return {name: _replace(one, known) for name, one in value.items()}
    if isinstance(value, list):
        return [_replace(one, known) for one in value]
    return known.get(value, value) if isinstance(value, str) else value
