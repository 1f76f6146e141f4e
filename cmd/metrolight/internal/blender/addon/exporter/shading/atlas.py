"""Gives every triangle a patch of an image to itself, so that a mesh needs no UVs to be baked on.

A patch is a right triangle whose corners are the centres of texels, as in mesh colour textures (Yuksel 2017).
So both sides of an edge have samples on it, no lookup strays into another patch, and there are no seams.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..model import Floats, Integers

Widths = Callable[[Floats, Floats], Floats]  # from the centres and radii of balls to the width of a texel there

HALF = np.float32(0.5)
LONGEST_EDGE = 64  # in texels; longer ones are split, so that a floor is finer near the camera than far from it
LEGS = np.array([1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 17, 20, 24, 28, 34, 40, 48, 56, 68, 80, 96], dtype=np.int32)


@dataclass
class Soup:
    """Triangles that share nothing, each of them a part of one of a mesh's own."""

    positions: Floats  # of the three corners of each, in the mesh's space
    parents: Integers
    weights: Floats | None = None  # of the parent's corners, for each corner; None if no triangle is split

    def take(self, chosen: Integers | NDArray[np.bool_]) -> "Soup":
        return Soup(
            self.positions[chosen], self.parents[chosen], None if self.weights is None else self.weights[chosen]
        )

    def spread(self, values: Floats, corners: Integers) -> Floats:
        """Takes values at the corners of the mesh to those of the soup, given the corners of the mesh's triangles."""
        gathered = values.reshape(len(values), -1)[corners[self.parents]]
        if self.weights is not None:
            gathered = self.weights @ gathered
        return gathered.reshape(-1, gathered.shape[-1])


def _placed(points: Floats, matrix: Floats) -> Floats:
    """Transforms points so that equal ones stay exactly equal, which a product of matrices does not promise."""
    x, y, z = points[..., 0:1], points[..., 1:2], points[..., 2:3]
    return x * matrix[:3, 0] + y * matrix[:3, 1] + z * matrix[:3, 2] + matrix[:3, 3]


def refined(positions: Floats, matrix: Floats, widths: Widths) -> Soup:
    """Splits long edges in half until none is left. That depends on the edge alone, so no crack opens."""
    rounds = 60
    soup = Soup(positions, np.arange(len(positions), dtype=np.int32))
    done: list[Soup] = []
    for round in range(rounds + 1):
        starts = _placed(soup.positions, matrix)
        ends = np.roll(starts, -1, axis=1)
        lengths = np.linalg.norm(ends - starts, axis=2)
        limits = LONGEST_EDGE * widths(((starts + ends) * HALF).reshape(-1, 3), lengths.ravel() * HALF).reshape(-1, 3)
        lengths[~(lengths > limits) | ~np.isfinite(lengths) | (round == rounds)] = 0
        long = lengths.any(axis=1)
        if not long.any() and not done:
            return soup
        if soup.weights is None:
            soup.weights = np.tile(np.identity(3, dtype=np.float32), (len(long), 1, 1))
        done.append(soup.take(~long))
        if not long.any():
            break
        soup = _halves(soup.take(long), lengths[long].argmax(axis=1))
    return Soup(
        *[np.concatenate([getattr(part, name) for part in done]) for name in ("positions", "parents", "weights")]
    )


def _halves(soup: Soup, edges: Integers) -> Soup:
    """Splits each triangle at the middle of the edge that starts at the given corner."""
    rows, ends = np.arange(len(edges)), (edges + 1) % 3

    def split(values: Floats) -> Floats:
        first, second = values.copy(), values.copy()
        first[rows, ends] = second[rows, edges] = (values[rows, edges] + values[rows, ends]) / 2
        return np.concatenate([first, second])

    assert soup.weights is not None
    return Soup(split(soup.positions), np.tile(soup.parents, 2), split(soup.weights))


class Atlas:
    """The patches of some triangles, on shelves. It can be baked at any whole multiple of its size."""

    def __init__(self, positions: Floats, matrix: Floats, widths: Widths) -> None:
        points = np.nan_to_num(_placed(positions, matrix))
        opposite = np.linalg.norm(np.roll(points, -1, axis=1) - np.roll(points, -2, axis=1), axis=2)
        # The corners in the order of the right angle, the end of the long leg, and the end of the short one.
        self._order = np.argsort(opposite, axis=1, kind="stable")[:, [2, 0, 1]]
        lengths = np.sort(opposite, axis=1)
        texels = lengths[:, [1, 0]] / widths(points.mean(axis=1), lengths[:, 2] * HALF)[:, None]
        self._legs = LEGS[np.minimum(np.searchsorted(LEGS, 0.92 * texels - 0.3), len(LEGS) - 1)]

        cells = self._legs.astype(np.int64) + 1
        shelf = max(math.isqrt(int(cells.prod(axis=1).sum())), 1)
        self._origins = np.zeros_like(cells)
        self._shelves: list[int] = []  # the bottom row of each
        top = 0
        for height in np.unique(cells[:, 1]).tolist():
            chosen = np.flatnonzero(cells[:, 1] == height)
            rows, columns = np.divmod(np.cumsum(cells[chosen, 0]) - cells[chosen, 0], shelf)
            self._origins[chosen] = np.stack([columns, top + rows * height], axis=1)
            self._shelves += range(top, top := top + (int(rows[-1]) + 1) * height, height)
        self.size = (int((self._origins + cells)[:, 0].max()), top)

    @property
    def area(self) -> int:
        return self.size[0] * self.size[1]

    def _corners(self, scale: int, behind: float, beyond: float) -> Floats:
        """Returns the corners in texels of the atlas at some scale, each pushed outwards by a part of a texel."""
        corners = np.repeat(scale * self._origins[:, None, :] - behind, 3, axis=1)
        corners[:, 1, 0] += scale * self._legs[:, 0] + behind + beyond
        corners[:, 2, 1] += scale * self._legs[:, 1] + behind + beyond
        ordered = np.empty_like(corners)
        ordered[np.arange(len(corners))[:, None], self._order] = corners
        return ordered.reshape(-1, 2)

    def uvs(self) -> Floats:
        """Returns the coordinates of the corners, which the chart takes to an image."""
        return (self._corners(1, 0.0, 0.0) / self.size).astype(np.float32)

    def chart(self, scale: int) -> tuple[float, ...]:
        return (1, 0, 0.5 / (scale * self.size[0]), 0, 1, 0.5 / (scale * self.size[1]))

    def baking_uvs(self, scale: int, shift: tuple[float, float] = (0, 0)) -> Floats:
        """Returns coordinates at which the patches are a little larger, and so hold the texels on their edges.

        Each texel then takes its sample from so much further along.
        """
        return ((self._corners(scale, 0.01, 0.05) + 0.5 - shift) / self.size / scale).astype(np.float32)

    def filled(self, pixels: Floats, scale: int) -> Floats:
        """Returns the colours of a bake, in which a texel that no patch holds repeats the nearest one below it."""
        colors, held = pixels[..., :3], pixels[..., 3] > 0
        bottoms = scale * np.array(self._shelves)
        columns = np.maximum.accumulate(held[bottoms] * np.arange(held.shape[1]), axis=1)
        colors[bottoms], held[bottoms] = colors[bottoms[:, None], columns], True
        for row in range(1, len(colors)):
            np.copyto(colors[row], colors[row - 1], where=~held[row, :, None])
        return colors
