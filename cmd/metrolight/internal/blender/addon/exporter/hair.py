"""Hair, from curves objects and from particle systems."""

from collections.abc import Iterator

import bpy
import numpy as np
from numpy.typing import NDArray

from . import arrays, pbrt
from .model import Floats, Strands

DEFAULT_RADIUS = 0.005
ROUND = pbrt.string("type", "cylinder")


def of_curves(curves: bpy.types.Curves) -> Strands:
    offsets = arrays.integers(curves.curve_offset_data, "value") if curves.curves else np.zeros(1, dtype=np.int32)
    slots, uvs = curves.attributes.get("material_index"), curves.attributes.get("surface_uv_coordinate")
    has_slots = slots and slots.domain == "CURVE" and slots.data_type == "INT"
    return Strands(
        points=arrays.positions(curves),
        radii=arrays.radii(curves, DEFAULT_RADIUS),
        offsets=offsets,
        slots=arrays.integers(slots.data, "value") if has_slots else np.zeros(len(offsets) - 1, dtype=np.int32),
        root_uvs=arrays.floats(uvs.data, "vector", 2) if uvs and uvs.data_type == "FLOAT2" else None,
    )


def particle_modifiers(thing: bpy.types.Object) -> Iterator[bpy.types.Modifier]:
    """Yields the modifiers whose particles are drawn as hair. Other particles are instances."""
    if thing.particle_systems:
        for modifier in thing.modifiers:
            if modifier.type == "PARTICLE_SYSTEM" and modifier.show_render:
                settings = modifier.particle_system.settings
                if settings.type == "HAIR" and settings.render_type == "PATH":
                    yield modifier


def of_particles(emitter: bpy.types.Object, modifier: bpy.types.Modifier) -> Strands:
    """Returns the strands of an evaluated object's particle system, in the object's space."""
    system = modifier.particle_system
    settings, parents, children = system.settings, len(system.particles), len(system.child_particles)
    drawn = range(parents, parents + children) if children and settings.child_type != "NONE" else range(parents)
    keys = 2**settings.render_step + 1 + (settings.kink_extra_steps if settings.kink == "SPIRAL" else 0)
    points = np.empty((len(drawn), keys, 3), dtype=np.float32)
    for row, strand in enumerate(drawn):  # Blender has no way to read these whole
        points[row] = [system.co_hair(emitter, particle_no=strand, step=key)[:] for key in range(keys)]
    for key in range(1, keys):  # a strand that is cut short has zeros after its end
        missing = ~points[:, key].any(axis=1)
        points[missing, key] = points[missing, key - 1]
    to_object = np.array(emitter.matrix_world.inverted_safe(), dtype=np.float32)
    points = points @ to_object[:3, :3].T + to_object[:3, 3]

    along = np.zeros((len(drawn), keys), dtype=np.float32)
    along[:, 1:] = np.cumsum(np.linalg.norm(np.diff(points, axis=1), axis=2), axis=1)
    left = 1 - along / np.maximum(along[:, -1:], 1e-30)
    taper = left ** (1 + settings.shape if settings.shape < 0 else 1 / max(1 - settings.shape, 1e-6))
    diameters = settings.radius_scale * (settings.tip_radius + taper * (settings.root_radius - settings.tip_radius))
    if settings.use_close_tip:
        diameters[:, -1] = 0
    return Strands(
        points=points.reshape(-1, 3),
        radii=diameters.ravel() / 2,
        offsets=np.arange(len(drawn) + 1, dtype=np.int32) * keys,
        slots=np.full(len(drawn), settings.material - 1, dtype=np.int32),
        root_uvs=_root_uvs(modifier, drawn) if parents and emitter.data.uv_layers else None,
    )


def _root_uvs(modifier: bpy.types.Modifier, strands: range) -> Floats:
    system = modifier.particle_system
    parents = system.particles[:]
    uvs = [system.uv_on_emitter(modifier, particle=parents[i % len(parents)], particle_no=i)[:] for i in strands]
    return np.array(uvs, dtype=np.float32).reshape(-1, 2)


def shapes(strands: Strands, chosen: NDArray[np.bool_], parameters: list[pbrt.Parameter]) -> list[pbrt.Statement]:
    """Returns a curve for each chosen strand: the Catmull-Rom spline through its points, in Bézier's form."""
    points, starts, ends = strands.points, strands.offsets[:-1], strands.offsets[1:]
    before, after = np.arange(len(points)) - 1, np.arange(len(points)) + 1
    filled = ends > starts
    before[starts[filled]], after[ends[filled] - 1] = starts[filled], ends[filled] - 1
    reach = (points[after] - points[before]) / 6
    controls = np.stack([points - reach, points, points + reach], axis=1).reshape(-1, 3)
    widths = 2 * np.maximum(strands.radii, 0)
    statements = []
    for start, end in zip(starts[chosen].tolist(), ends[chosen].tolist(), strict=True):
        own, width = controls[3 * start + 1 : 3 * end - 1], widths[start:end]
        if end - start > 1 and width.max() > 0 and np.isfinite(own).all() and (own != own[0]).any():
            geometry = [ROUND, pbrt.numbers("point3", "P", own), pbrt.real("widths", width)]
            statements.append(pbrt.statement("Shape", "curve", parameters=geometry + parameters))
    return statements
