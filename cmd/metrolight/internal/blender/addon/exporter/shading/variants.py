"""Sorts the placements of a prototype into those on which its materials look alike."""

from dataclasses import dataclass, field

import bpy
import numpy as np

from ..model import Placement
from . import values
from .textures import Workshop
from .trees import Warn
from .values import Value, Varies

MOST_VALUES = 32  # that a property of objects takes; beyond that, objects with nearly the same value share one
MOST_PLACES = 64  # at which a material that depends on its place in the world is baked


@dataclass
class Group:
    """Placements that look alike."""

    properties: dict[Value, Value]  # the constant that each property of objects is for them
    placements: list[Placement] = field(default_factory=list)


def sort(
    placements: list[Placement], reads: dict[Value, Warn], placed: tuple[Value, Warn] | None, shop: Workshop
) -> list[Group]:
    """Takes the properties of objects that the materials read, and one value that depends on the place, if any does."""
    if placed and len(placements) > MOST_PLACES:
        placed[1](
            placed[0], f"depends on the place of {len(placements)} copies, and all look like the largest in the picture"
        )
        placed = None
    if not reads and not placed:
        return [Group({}, placements)]
    columns = [_column(read, placements, warn, shop) for read, warn in reads.items()]
    groups: dict[tuple[object, ...], Group] = {}
    for index, placement in enumerate(placements):
        row = [column[index] for column in columns]
        key = (*row, index if placed else None)
        groups.setdefault(key, Group(dict(zip(reads, row, strict=True)))).placements.append(placement)
    return list(groups.values())


def _column(read: Value, placements: list[Placement], warn: Warn, shop: Workshop) -> list[Value]:
    """Returns the value of a property for each placement."""
    named: dict[bpy.types.Object, float] = {}
    if read.output == "Random":
        owners = dict.fromkeys(placement.owner for placement in placements if placement.random_id is None)
        named = {owner: shop.baker.random_of(owner) for owner in owners}
    rows = np.array([_property(read, placement, named, shop.job.scene) for placement in placements], dtype=np.float64)
    distinct, indices = np.unique(rows, axis=0, return_inverse=True)
    indices = indices.ravel()
    if len(distinct) > MOST_VALUES:
        warn(read, f"has {len(distinct)} values on copies of one object, which are rounded to {MOST_VALUES}")
        indices = indices * MOST_VALUES // len(distinct)
        distinct = distinct[(2 * np.arange(MOST_VALUES) + 1) * len(distinct) // (2 * MOST_VALUES)]
    constants = [
        values.convert(values.vector(*row) if len(row) == 3 else values.number(row[0]), read.type) for row in distinct
    ]
    return [constants[index] for index in indices.tolist()]


def _property(
    read: Value, placement: Placement, named: dict[bpy.types.Object, float], scene: bpy.types.Scene
) -> tuple[float, ...]:
    owner = placement.owner
    if read.kind == "Attribute":
        numbers = _custom_property(read, owner, scene)
        return numbers[3:] if read.output == "Alpha" else numbers[:3]
    match read.output:
        case "Location":
            return tuple(placement.matrix[:3, 3].tolist())
        case "Color":
            return tuple(owner.color)[:3]
        case "Alpha":
            return (owner.color[3],)
        case "Random":
            return (named[owner] if placement.random_id is None else placement.random_id % 2**32 / 2**32,)
    return (owner.pass_index,)


def _custom_property(read: Value, owner: bpy.types.Object, scene: bpy.types.Scene) -> tuple[float, ...]:
    """Returns what an Attribute node finds on an object or its data, or on the scene or its world, as a colour."""
    name = read.setting("attribute_name")
    for holder in (scene, scene.world) if read.setting("attribute_type") == "VIEW_LAYER" else (owner, owner.data):
        try:
            numbers = np.atleast_1d(
                np.array(holder[name] if name in holder else holder.path_resolve(name), dtype=np.float64)
            )
        except (TypeError, ValueError):  # there is no such thing, or it is no number
            continue
        if numbers.ndim == 1 and 1 <= len(numbers) <= 4:
            listed = numbers.tolist() * (3 if len(numbers) == 1 else 1)
            return (*listed, *(0, 0, 0, 1)[len(listed) :])
    return (0, 0, 0, 0)


def reads_of(value: Value) -> list[Value]:
    return [part for part in value.walk() if part.source & Varies.OBJECT]
