"""Textures on hair. Each strand gets one value of each, and strands with nearly the same values share a material."""

from dataclasses import replace

import bpy
import numpy as np

from ..model import Floats, Integers, Placement, Strands
from . import attributes, values
from .atlas import Soup
from .baker import Baker
from .materials import Material
from .values import Value, Varies

MOST_SHADES = 32  # of one material
ALONG = np.array([1, 3, 5], dtype=np.float32) / 6  # the places on a strand whose mean stands for it


def shaded(
    strands: Strands, slots: list[Material], placement: Placement, baker: Baker
) -> tuple[Strands, list[Material]]:
    """Returns the strands with a slot for each shade of their materials, and those shades."""
    own_slots = np.clip(strands.slots, 0, len(slots) - 1)
    shades: list[Material] = []
    new_slots = np.zeros_like(own_slots)
    for slot, material in enumerate(slots):
        chosen = np.flatnonzero((own_slots == slot) & (np.diff(strands.offsets) > 1)).astype(np.int32)
        textures = _textures(material, strands.root_uvs is not None) if len(chosen) else []
        if not textures:
            new_slots[chosen] = len(shades)
            shades.append(material)
            continue
        columns = _evaluate(textures, strands, chosen, placement, baker)
        for members in _clusters(np.hstack(columns)):
            means = [values.color(*column[members].mean(axis=0)) for column in columns]
            new_slots[chosen[members]] = len(shades)
            shades.append(
                replace(material, surface=material.surface.rewritten(dict(zip(textures, means, strict=True)).get))
            )
    return replace(strands, slots=new_slots), shades


def _is_uv(part: Value) -> bool:
    return part.kind == "UVMap" or (part.kind, part.output) == ("TexCoord", "UV")


def _textures(material: Material, has_uvs: bool) -> list[Value]:
    """Returns the largest parts of a material's surface that vary from strand to strand, and can be evaluated."""
    found = []

    def note(part: Value) -> Value | None:
        if part.type == "SHADER" or part.varies & (Varies.VIEW | Varies.SIDE | Varies.RAY):
            return None
        parts = list(part.walk())
        known = all(not each.source or each.kind in ("TexCoord", "UVMap", "HairInfo", "NewGeometry") for each in parts)
        if part.varies and part.type != "VECTOR" and known and (has_uvs or not any(map(_is_uv, parts))):
            found.append(part)
            for each in parts:
                if each.kind == "HairInfo" and each.output not in ("Is Strand", "Length"):
                    is_random = each.output == "Random"
                    material.warn(
                        each, "gives other random numbers" if is_random else "gives its mean along each strand"
                    )
        return part

    material.surface.rewritten(note)
    return found


def _evaluate(
    textures: list[Value], strands: Strands, chosen: Integers, placement: Placement, baker: Baker
) -> list[Floats]:
    """Returns the colour of each texture on each strand. It is baked on a sliver whose corners lie along the strand."""
    starts, counts = strands.offsets[chosen], np.diff(strands.offsets)[chosen]
    steps = ALONG * (counts[:, None] - 1)
    before, rest = starts[:, None] + steps.astype(np.int32), (steps % 1)[..., None]
    corners = np.nan_to_num((1 - rest) * strands.points[before] + rest * strands.points[before + 1])
    roots, lengths = strands.points[starts], 1.5 * np.linalg.norm(np.diff(corners, axis=1), axis=2).sum(axis=1)
    corners[:, 1] += 1e-3 * lengths[:, None] * (0.3, 0.5, 0.8)  # a straight strand would make no triangle

    data, low, high = placement.owner.data, strands.points.min(axis=0), strands.points.max(axis=0)
    space = np.array([(low + high) / 2, (high - low) / 2], dtype=np.float32)
    if isinstance(data, bpy.types.Mesh):  # which the hair grows on
        space[:] = data.texspace_location, data.texspace_size
    to_generated = attributes.to_generated(space)
    of_strands = {
        "Generated": roots @ to_generated[:, :3].T + to_generated[:, 3],
        "UV": np.zeros((len(chosen), 2)) if strands.root_uvs is None else strands.root_uvs[chosen],
        "Random": np.random.default_rng(0).random((len(chosen), 1)),
        "Length": lengths[:, None],
        "Thickness": 2 * strands.radii[starts + counts // 2, None],
    }
    mesh = attributes.bare_mesh(Soup(corners.astype(np.float32), chosen))
    for name, column in of_strands.items():
        attributes.set_corners(mesh, name, np.repeat(column, 3, axis=0).astype(np.float32))
    attributes.set_corners(mesh, "Intercept", np.tile(ALONG, len(chosen))[:, None].astype(np.float32))

    def supply(part: Value) -> Value | None:
        if _is_uv(part) or (part.kind, part.output) == ("TexCoord", "Generated"):
            return attributes.reader("UV" if _is_uv(part) else "Generated", "Vector")
        if part.kind == "HairInfo":
            return values.ONE if part.output == "Is Strand" else attributes.reader(part.output, "Fac")
        return None

    baked = [baker.on_corners(texture.rewritten(supply), mesh, placement.matrix, space) for texture in textures]
    bpy.data.meshes.remove(mesh)
    return [np.nan_to_num(colors).reshape(-1, 3, 3).mean(axis=1) for colors in baked]


def _clusters(rows: Floats) -> list[Integers]:
    """Divides rows into groups of like ones, each time halving the group and the column that vary most."""
    groups = [np.arange(len(rows), dtype=np.int32)]
    while len(groups) < MOST_SHADES:
        spreads = np.array([len(group) * rows[group].var(axis=0, dtype=np.float64) for group in groups])
        widest, column = np.unravel_index(spreads.argmax(), spreads.shape)
        group = groups[widest]
        numbers = rows[group, column]
        if np.ptp(numbers) < 1e-3:
            break
        lower = numbers <= numbers.mean(dtype=np.float64)
        groups[widest : widest + 1] = group[lower], group[~lower]
    return groups
