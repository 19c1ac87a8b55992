"""Checks that the parts of a scenario share."""

from functools import cache
from itertools import pairwise
from typing import Any

import pydantic
from pydantic import AfterValidator, BaseModel, ConfigDict, model_validator
from pydantic_core import PydanticCustomError

from twoitem.model.fields import FIELDS

# For the keys of an object, and for a list with no limit of its own. No valid scenario comes near it.
MOST_ENTRIES = 100


def bounds_of(key: str) -> Any:
    return pydantic.Field(strict=True, ge=FIELDS[key].smallest, le=FIELDS[key].largest)


def fault(message: str, at: str | int = "") -> PydanticCustomError:
    """A fault found by a validator, ``at`` a place below the value that it checks."""
    return PydanticCustomError("fault", "{message}", {"message": message, "at": str(at)})


def out_of_order(what: str, earlier: float, later: float) -> str:
    return f"{what} must rise, but {later:.15g} follows {earlier:.15g}. Put them in order, without repeats."


def must_rise(what: str) -> AfterValidator:
    def check(values: tuple[float, ...]) -> tuple[float, ...]:
        for index, (earlier, later) in enumerate(pairwise(values), start=1):
            if later <= earlier:
                raise fault(out_of_order(what, earlier, later), index)
        return values

    return AfterValidator(check)


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _check_sizes(cls, data: object) -> object:
        """Pydantic would report every bad entry of a list, however long, and count only the good ones."""
        if isinstance(data, dict):
            if len(data) > MOST_ENTRIES:
                raise fault(f"There are {len(data):,} keys. Use only these: {', '.join(cls.model_fields)}.")
            for key, longest in _longest_lists(cls):
                if isinstance(values := data.get(key), list | tuple) and len(values) > longest:
                    raise PydanticCustomError("too_long", "Too many entries.", {"at": key})
        return data


@cache
def _longest_lists(model: type[BaseModel]) -> list[tuple[str, int]]:
    """The key of each of a model's lists, and the ``max_length`` that it declares."""
    return [
        (key, next((rule.max_length for rule in field.metadata if hasattr(rule, "max_length")), MOST_ENTRIES))
        for key, field in model.model_fields.items()
        if "tuple" in str(field.annotation)
    ]
