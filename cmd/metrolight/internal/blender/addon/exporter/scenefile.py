"""Puts the parts of a scene together in scene.pbrt."""

import math

import numpy as np

from . import arrays, pbrt, ply
from .job import Job
from .model import Prototype
from .shading import Shading


def write(job: Job, prototypes: list[Prototype]) -> None:
    camera = job.scene.camera
    width, height = job.size
    fov = 2 * math.atan(math.tan(camera.data.angle / 2) * min(width, height) / max(width, height))
    lines = [
        pbrt.transform(np.diag([1, 1, -1, 1]) @ np.array(camera.matrix_world.inverted())),
        pbrt.statement("Camera", "perspective", parameters=[pbrt.real("fov", math.degrees(fov))]),
        pbrt.statement("Film", "rgb", parameters=[pbrt.integer("xresolution", width), pbrt.integer("yresolution", height)]),
        'PixelFilter "box"',
        'Integrator "volpath" "integer maxdepth" 13',
        "WorldBegin",
    ]
    shading, body = Shading(job, prototypes), []
    for variant in [variant for prototype in prototypes for variant in shading.dress(prototype)]:
        mesh = variant.geometry
        corners = arrays.integers(mesh.loop_triangles, "loops", 3)
        slots = np.minimum(arrays.integers(mesh.loop_triangles, "material_index"), len(variant.looks) - 1)
        positions = arrays.floats(mesh.vertices, "co", 3)[arrays.integers(mesh.loops, "vertex_index")]
        columns = [positions, arrays.floats(mesh.corner_normals, "vector", 3)]
        for slot, look in enumerate(variant.looks):
            if look.invisible or not (slots == slot).any():
                continue
            names = "x y z nx ny nz" + ("" if look.uvs is None else " u v")
            data = ply.encode(names.split(), np.hstack(columns + ([] if look.uvs is None else [look.uvs])), corners[slots == slot])
            shape = pbrt.statement("Shape", "plymesh", parameters=[pbrt.string("filename", job.add_asset(data, ".ply")), *look.shape_parameters])
            for placement in variant.placements:
                body += pbrt.block([pbrt.transform(placement.matrix), *look.statements, shape])
    world = pbrt.block(shading.world())
    (job.folder / "scene.pbrt").write_text("\n".join(lines + shading.definitions() + world + body) + "\n", encoding="utf-8")
