"""Times as integers, so that no rounding error can lose the source.

A tick is half of the grid's unit. Stated times are even, which leaves the odd tick after each one
to mean "strictly after".
"""

from dataclasses import dataclass

import numpy as np

from prefloc.arrays import Floats, Longs

NEVER = 2**61
ALWAYS = -NEVER


@dataclass(frozen=True)
class Grid:
    origin: float
    unit: float
    exact: bool
    """Whether every time and duration is a whole number of units."""

    def moments(self, values: Floats) -> Longs:
        return 2 * np.rint((values - self.origin) / self.unit).astype(np.int64)

    def moment(self, value: float) -> int:
        return int(self.moments(np.array([value]))[0])

    def at_least(self, duration: float) -> int:
        """A duration in ticks, erring on the long side."""
        slack = 0 if self.exact or duration == 0 else 2
        return 2 * (round(duration / self.unit) + slack)

    def at_most(self, duration: float) -> int:
        """A duration in ticks, erring on the short side."""
        return 2 * max(round(duration / self.unit) - (0 if self.exact else 2), 0)


def fit_grid(moments: Floats, durations: list[float]) -> Grid:
    """A grid that holds all of these exactly if there is one, else the finest that floats allow."""
    moments = np.unique(moments)
    origin = float(moments[0])
    values = np.r_[moments - origin, durations]
    largest = max(float(np.abs(moments).max()), *durations)
    if largest < 2**53 and np.all(values % 1 == 0):
        return Grid(origin, 1.0, exact=True)
    # What arithmetic leaves behind, as in 0.1 + 0.2.
    noise = max(largest * 2.0**-51, float(values.max()) * 1e-13)
    for unit in _likely_units(values, noise):
        if unit > 64 * noise and np.abs(values - np.rint(values / unit) * unit).max() <= noise:
            return Grid(origin, unit, exact=True)
    return Grid(origin, noise, exact=False)


def _likely_units(values: Floats, noise: float) -> list[float]:
    """Decimal places, then fractions of the smallest gap, such as hours counted in days."""
    units = [10.0**-places for places in range(10)]
    gaps = np.diff(np.sort(values))
    if np.any(gaps > noise):
        gap, widest = gaps[gaps > noise].min(), values.max()
        # Dividing the widest value, not the gap, keeps the gap's own error from adding up.
        units += [float(widest / np.rint(widest * parts / gap)) for parts in range(1, 61)]
    return units
