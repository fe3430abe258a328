"""The delay curve: what a trip's minutes cost."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from georoute.settings.schema import Delay

_STEP_STEEPNESS = 5.0


@dataclass(frozen=True)
class DelayCurve:
    """Straight lines between points: level before the first, at the last slope after the last."""

    minutes: np.ndarray  # from 0
    cost: np.ndarray
    slope: np.ndarray  # from each point on

    @classmethod
    def of(cls, delay: Delay) -> "DelayCurve":
        minutes, cost = np.array(delay.minutes), np.array(delay.cost)
        if minutes[0] > 0:
            minutes, cost = np.append(0.0, minutes), np.append(cost[0], cost)
        slope = np.diff(cost) / np.diff(minutes)
        return cls(minutes, cost, np.append(slope, slope[-1]))

    def __call__(self, minutes: Any) -> Any:
        """
        >>> DelayCurve.of(Delay(minutes=(0, 10), cost=(0, 50)))(np.array([4, 30])).tolist()
        [20.0, 150.0]
        """
        piece = self.minutes.searchsorted(minutes, side="right") - 1
        return self.cost[piece] + self.slope[piece] * (minutes - self.minutes[piece])

    def warnings(self) -> list[str]:
        last_minutes = self.minutes[-1] - self.minutes[-2]
        is_brief = last_minutes <= max(1.0, 0.05 * self.minutes[-1]) and len(self.minutes) > 2
        average = (self.cost[-1] - self.cost[0]) / self.minutes[-1]
        if not (is_brief and self.slope[-1] > _STEP_STEEPNESS * average):
            return []
        return [
            f"The delay curve ends on a step, so it climbs by {self.slope[-1]:,.0f} a minute for "
            "ever. If it should level off, add a flat last segment."
        ]
