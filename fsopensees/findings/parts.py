"""What every part of result.json is made of."""

from typing import Annotated, TypeVar

from pydantic import BaseModel, ConfigDict, Field

_T = TypeVar("_T")
# A field that earlier releases did not store. Their results read back without it, just as they were.
Added = Annotated[_T | None, Field(exclude_if=lambda value: value is None)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)


class Governing(Part):
    response: int  # an index into `responses`
    scenario: int  # into `scenarios`
    record: str  # a record's name, or the words for a mean of several
    ratio: float
