"""Checks that the parts of a scenario share."""

from itertools import pairwise
from typing import Any

import pydantic
from pydantic import AfterValidator, BaseModel, ConfigDict
from pydantic_core import PydanticCustomError

from twoitem.model.fields import FIELDS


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
