"""The form of the API's answers, for OpenAPI. docs/usage.md has the keys that are left open."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field


class Problem(BaseModel):
    detail: str = Field(description="A sentence that names the cause.")


class Cost(BaseModel):
    fuel: float
    wear: float
    production: float
    repair: float
    fees: float
    total: float


class Segment(BaseModel):
    start: str = Field(alias="from")
    to: str
    way: int | None
    name: str | None
    km: float
    category: Literal["I", "II", "III", "IV", "V"] | None
    guessed: bool
    why: str


class Route(BaseModel):
    km: float
    driving_minutes: float
    repair_minutes: float
    guessed_km: float
    litres: float
    cost: Cost
    km_by_category: dict[str, float]
    segments: list[Segment]
    geometry: dict[str, Any] | None = Field(description="A GeoJSON LineString.")


class Routes(BaseModel):
    cheapest: Route
    shortest: Route
    fastest: Route


class Answer(BaseModel):
    model_config = ConfigDict(extra="allow")

    currency: str
    method: Literal["exact", "dijkstra"]
    summary: str
    warnings: list[str]
    routes: Routes
