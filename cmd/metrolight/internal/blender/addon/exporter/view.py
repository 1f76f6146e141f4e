"""The camera, the film, the pixel filter and the depth."""

import itertools
import math
from dataclasses import dataclass

import bpy
import numpy as np
from numpy.typing import NDArray

from . import arrays, pbrt
from .job import Job, Refusal
from .model import Floats, Points, Prototype, Strands

Doubles = NDArray[np.float64]

# These take Blender's camera space, which looks down -z, to those of pbrt's flat and spherical cameras.
TO_FLAT = np.diag([1.0, 1.0, -1.0, 1.0])
TO_SPHERICAL = np.array([[0.0, 0, 1, 0], [0, 1, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 1]])

Z_UP = pbrt.boolean("zup", True)
MAX_DEPTH = 1024


@dataclass
class Camera:
    kind: str
    parameters: list[pbrt.Parameter]
    from_world: Doubles
    motion: tuple[Doubles, Doubles] | None = None


def film_size(render: bpy.types.RenderSettings, width: int, height: int) -> tuple[int, int]:
    """Returns the file's size, unless it is given a width, or a width and a height."""
    share = render.resolution_percentage
    x, y = max(render.resolution_x * share // 100, 1), max(render.resolution_y * share // 100, 1)
    return (width, height or max((y * width + x // 2) // x, 1)) if width else (x, y)


def read_camera(job: Job, thing: bpy.types.Object, motion: tuple[Floats, Floats] | None) -> Camera:
    """Returns an evaluated camera object."""
    data = thing.data
    if data.type in ("PERSP", "ORTHO"):
        kind, axes = "perspective" if data.type == "PERSP" else "orthographic", TO_FLAT
        parameters = _window(job, data) + _lens(job, thing)
    else:
        kind, axes, parameters = "spherical", TO_SPHERICAL, _panorama(job, thing)
    if data.clip_end > data.clip_start:
        parameters += [pbrt.real("near", data.clip_start), pbrt.real("far", data.clip_end)]

    def from_world(matrix: Floats) -> Doubles:
        rigid = np.array(matrix, dtype=np.float64)
        if not np.isfinite(rigid).all() or np.linalg.matrix_rank(rigid[:3, :3]) < 3:
            raise Refusal(f'the camera "{thing.name}" has a scale of zero')
        rigid[:3, :3] /= np.linalg.norm(rigid[:3, :3], axis=0)
        inverse = np.linalg.inv(rigid)
        inverse[3] = 0, 0, 0, 1
        return np.asarray(axes @ inverse)

    return Camera(
        kind, parameters, from_world(thing.matrix_world), motion and (from_world(motion[0]), from_world(motion[1]))
    )


def _window(job: Job, data: bpy.types.Camera) -> list[pbrt.Parameter]:
    """Returns what the film covers. The sensor spans one side of the picture, and shifts are shares of that side."""
    render = job.scene.render
    sides = np.array(job.size) * (render.pixel_aspect_x, render.pixel_aspect_y)
    fitted = {"AUTO": sides.max(), "HORIZONTAL": sides[0], "VERTICAL": sides[1]}[data.sensor_fit]
    if data.type == "ORTHO":
        parameters, span = [], data.ortho_scale
    else:
        sensor = data.sensor_height if data.sensor_fit == "VERTICAL" else data.sensor_width
        tangent = sensor / 2 / data.lens * sides.min() / fitted
        parameters, span = [pbrt.real("fov", math.degrees(2 * math.atan(tangent)))], 2 * fitted / sides.min()
    (x, y), (dx, dy) = span * np.array([data.shift_x, data.shift_y]), span * sides / fitted / 2
    square = pbrt.boolean("squarepixels", render.pixel_aspect_x == render.pixel_aspect_y)
    return [*parameters, pbrt.real("screenwindow", [x - dx, x + dx, y - dy, y + dy]), square]


def _lens(job: Job, thing: bpy.types.Object) -> list[pbrt.Parameter]:
    dof = thing.data.dof
    if not dof.use_dof:
        return []
    distance = dof.focus_distance
    if target := dof.focus_object:
        matrix = target.matrix_world
        if target.pose and (bone := target.pose.bones.get(dof.focus_subtarget)):
            matrix = matrix @ bone.matrix
        ahead = thing.matrix_world.col[2].xyz.normalized()
        distance = abs(ahead.dot(matrix.translation - thing.matrix_world.translation))
    if dof.aperture_blades >= 3 or dof.aperture_ratio != 1:
        job.warn(f'the aperture of the camera "{thing.name}" is round: its blades and its ratio are not kept')
    focal_length = 1 if thing.data.type == "ORTHO" else thing.data.lens / 1000
    radius = focal_length / (2 * max(dof.aperture_fstop, 1e-5))
    return [pbrt.real("lensradius", radius), pbrt.real("focaldistance", max(distance, 1e-5))]


def _panorama(job: Job, thing: bpy.types.Object) -> list[pbrt.Parameter]:
    data, name = thing.data, f'the camera "{thing.name}"'
    parameters = [pbrt.string("mapping", "equirectangular")]
    if data.dof.use_dof:
        job.warn(f"{name} is panoramic, and so has no depth of field")
    if data.type != "PANO" or data.panorama_type != "EQUIRECTANGULAR":
        kind = (data.panorama_type if data.type == "PANO" else data.type).lower().replace("_", " ")
        job.warn(f"{name} is equirectangular, since its projection, {kind}, is not supported")
        return parameters
    angles = np.array([data.longitude_min / 2, data.longitude_max / 2, -data.latitude_max, -data.latitude_min])
    left, right, top, bottom = window = np.clip(0.5 + angles / math.pi, 0, 1).round(6)
    if left < right and top < bottom:
        return [*parameters, pbrt.real("window", window)]
    job.warn(f"{name} sees all around, since its range of latitude or longitude runs backwards")
    return parameters


def frame_all(job: Job, prototypes: list[Prototype]) -> Camera:
    """Returns the camera that a model with none gets: from the front, and from above too if the model is low."""
    field_of_view, margin = 35, 1.05
    corners = np.concatenate([np.empty((0, 3)), *map(_corners, prototypes)])
    corners = corners[np.isfinite(corners).all(axis=1)]
    if len(corners):
        job.warn("there is no camera, so the whole model is shown from the front")
    else:
        job.warn("there is no camera, and no surface to point one at")
        corners = np.array([[-1, -1, -1], [1, 1, 1]])
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = high - low
    tilt = math.radians(30 if size[2] < size[1] / 2 else 0)
    axes = np.array([[1, 0, 0], [0, math.sin(tilt), math.cos(tilt)], [0, math.cos(tilt), -math.sin(tilt)]])
    half = np.abs(axes) @ size / 2
    distance = half[2] + margin * max(half[0], half[1]) / math.tan(math.radians(field_of_view / 2))
    from_world = np.identity(4)
    from_world[:3, :3], from_world[:3, 3] = axes, (0, 0, distance) - axes @ (low + high) / 2
    return Camera("perspective", [pbrt.real("fov", field_of_view)], from_world)


def _corners(prototype: Prototype) -> Doubles:
    """Returns the corners of a prototype's box, in every place where it appears."""
    geometry = prototype.geometry
    if isinstance(geometry, Strands | Points):
        centres = geometry.points if isinstance(geometry, Strands) else geometry.centres
        points = np.concatenate([centres - geometry.radii[:, None], centres + geometry.radii[:, None]])
    else:
        points = arrays.positions(geometry)[arrays.integers(geometry.loops, "vertex_index")]
    if not len(points):
        return np.empty((0, 3))
    box = np.array(list(itertools.product(*zip(points.min(axis=0), points.max(axis=0), strict=True), [1.0])))
    matrices = np.array([placement.matrix[:3] for placement in prototype.placements])
    return np.asarray(np.einsum("pij,cj->pci", matrices, box)).reshape(-1, 3)


def statements(job: Job, camera: Camera) -> list[pbrt.Statement]:
    """Returns what comes before WorldBegin."""
    # Cycles counts the bounces after the first scattering event.
    depth = min(job.scene.cycles.max_bounces + 1, MAX_DEPTH)
    return [
        *pbrt.moving(camera.from_world, camera.motion),
        pbrt.statement("Camera", camera.kind, parameters=[*camera.parameters, Z_UP]),
        _film(job),
        _filter(job.scene.cycles),
        pbrt.statement("Integrator", "volpath", parameters=[pbrt.integer("maxdepth", depth)]),
    ]


def _film(job: Job) -> pbrt.Statement:
    render, (width, height) = job.scene.render, job.size
    parameters = [pbrt.integer("xresolution", width), pbrt.integer("yresolution", height)]
    if (exposure := job.scene.cycles.film_exposure) != 1:
        parameters.append(pbrt.real("iso", max(100 * exposure, 1e-6)))
    if render.use_border:  # Blender rounds its edges down, in single precision, and counts rows from the bottom
        shares = render.border_min_x, render.border_max_x, render.border_min_y, render.border_max_y
        sides = np.array([width, width, height, height], dtype=np.float32)
        left, right, bottom, top = (np.array(shares, dtype=np.float32) * sides).astype(int).tolist()
        if left >= right or bottom >= top:
            raise Refusal("its render region holds no pixel")
        parameters.append(pbrt.numbers("integer", "pixelbounds", [left, right, height - top, height - bottom]))
    return pbrt.statement("Film", "rgb", parameters=parameters)


def _filter(cycles: bpy.types.PropertyGroup) -> pbrt.Statement:
    """Returns Cycles' box or Gaussian, or the Gaussian that has the variance of its Blackman-Harris window."""
    if cycles.pixel_filter_type == "BOX":
        return pbrt.statement("PixelFilter", "box")
    radius, sigma = {"GAUSSIAN": (1.5, 0.25), "BLACKMAN_HARRIS": (1, 0.278)}[cycles.pixel_filter_type]
    width = cycles.filter_width
    parameters = [pbrt.real(name, radius * width) for name in ("xradius", "yradius")]
    return pbrt.statement("PixelFilter", "gaussian", parameters=[*parameters, pbrt.real("sigma", sigma * width)])
