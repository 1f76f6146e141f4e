"""Lamps, in Cycles' units."""

import math
from dataclasses import dataclass

import bpy
import numpy as np
from mathutils import Matrix
from numpy.typing import NDArray

from . import lightgroups, pbrt
from .job import Job
from .model import Placement
from .shading import Shading

# An IES node gives 4π watts for so many candelas, which is the luminous efficacy of D65.
LUMENS_PER_WATT = 177.83

# Blender's lamps shine down -z, and pbrt's along +z. Cycles' IES profiles start at -y, and go on through -x.
TURN = np.diag([1.0, -1.0, -1.0, 1.0])
TURN_FOR_IES = np.array([[0.0, -1, 0, 0], [-1, 0, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1]])


@dataclass
class Lamp:
    """A lamp in one place, but for what its nodes do."""

    original: bpy.types.Light
    name: str
    kind: str
    matrix: NDArray[np.float64]
    color: NDArray[np.float64]  # its intensity, irradiance or radiance
    parameters: list[pbrt.Parameter]


def read(job: Job, data: bpy.types.Light, placement: Placement) -> Lamp | None:
    """Returns an evaluated lamp, or None if it gives no light."""
    name, matrix = placement.owner.name, placement.matrix.astype(np.float64)
    scale = np.linalg.norm(matrix[:3, :3], axis=0)
    if data.type == "AREA" and data.cycles.is_portal:  # it only steers Cycles' samples of the world
        return None
    if not np.isfinite(matrix).all() or (data.type != "POINT" and np.linalg.matrix_rank(matrix[:3, :3]) < 3):
        job.warn(f'the lamp "{name}" has a scale of zero, and is left out')
        return None
    matrix[:3, :3] = matrix[:3, :3] / scale if np.linalg.det(matrix[:3, :3]) else np.identity(3)
    if not data.use_shadow:
        job.warn(f'the lamp "{name}" casts shadows, though they are turned off')
    if data.cycles.max_bounces < job.scene.cycles.max_bounces:
        job.warn(f'the light of the lamp "{name}" bounces as often as any other, in spite of its own limit')

    color = np.array(data.color) * data.energy * 2 ** getattr(data, "exposure", 0)
    if getattr(data, "use_temperature", False):
        color *= data.temperature_color
    if not getattr(data, "normalize", True):
        color *= data.area(matrix_world=Matrix(placement.matrix.tolist()))

    if data.type == "SUN":
        kind, parameters = "distant", [pbrt.real("angle", math.degrees(data.angle))]
    elif data.type == "AREA":
        width = data.size * scale[0]
        height = (data.size_y if data.shape in ("RECTANGLE", "ELLIPSE") else data.size) * scale[1]
        if not width * height > 0:
            return None
        kind = "disk" if data.shape in ("DISK", "ELLIPSE") else "rectangle"
        color /= math.pi * width * height * (math.pi / 4 if kind == "disk" else 1)
        spread = min(math.degrees(data.spread), 180)
        parameters = [pbrt.real("width", width), pbrt.real("height", height), pbrt.real("spread", spread)]
    else:
        kind, parameters = data.type.lower(), [pbrt.real("radius", data.shadow_soft_size)]
        parameters.append(pbrt.boolean("softfalloff", data.use_soft_falloff))
        color /= 4 * math.pi
    if data.type == "SPOT":
        matrix[:3, :3] *= scale / np.cbrt(scale.prod())  # which makes the cone elliptical
        parameters += _cone(data)
    if placement.visible_to_camera:
        parameters.append(pbrt.boolean("visibletocamera", True))
    parameters += [pbrt.string("name", name), *lightgroups.parameters(placement.light_group)]
    return Lamp(data.original, name, kind, matrix, color, parameters)


def _cone(spot: bpy.types.SpotLight) -> list[pbrt.Parameter]:
    """Blender's blend is a share of the range of cosines, over which both it and pbrt take a smooth step."""
    outer = min(spot.spot_size / 2, math.pi / 2)
    inner = math.acos(min(math.cos(outer) + spot.spot_blend * (1 - math.cos(outer)), 1))
    fade = max(outer - inner, 0)
    return [pbrt.real("coneangle", math.degrees(outer)), pbrt.real("conedeltaangle", math.degrees(fade))]


def statements(job: Job, shading: Shading, lamps: list[Lamp]) -> list[pbrt.Statement]:
    lines = []
    for lamp in lamps:
        tint, ies = shading.lamp(lamp.original)
        color, parameters, turn = lamp.color * tint[:3], lamp.parameters, TURN
        if ies and (profile := _profile(job, lamp, ies)):
            color, turn = color * 4 * math.pi / LUMENS_PER_WATT, TURN_FOR_IES
            parameters = [*parameters, pbrt.string("ies", profile), pbrt.string("iesfilter", "cubic")]
        if color.min() < 0:
            job.warn(f'the lamp "{lamp.name}" takes no light away: its negative strength or colour counts as zero')
        if color.max() > 0:
            emission = pbrt.rgb("I" if lamp.kind in ("point", "spot") else "L", np.maximum(color, 0))
            source = pbrt.statement("LightSource", lamp.kind, parameters=[emission, *parameters])
            lines += [pbrt.comment(lamp.name), *pbrt.block([pbrt.transform(lamp.matrix @ turn), source])]
    return lines


def _profile(job: Job, lamp: Lamp, node: bpy.types.ShaderNodeTexIES) -> str | None:
    """Copies the file of an IES node into the export."""
    if lamp.kind not in ("point", "spot"):
        job.warn(f'the lamp "{lamp.name}" shines evenly: only point and spot lamps take the node "{node.name}"')
        return None
    try:
        if node.mode == "INTERNAL":
            data = node.ies.as_string().encode() if node.ies else b""
        else:
            data = job.depend_on(node.filepath, node.id_data.library).read_bytes()
    except OSError:
        data = b""
    if b"TILT" not in data:
        job.warn(f'the lamp "{lamp.name}" shines evenly, since the node "{node.name}" has no IES file that can be read')
        return None
    return job.add_asset(data, ".ies")
