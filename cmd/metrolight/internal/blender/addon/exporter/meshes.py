"""Meshes, as a PLY file for each material slot."""

import bpy
import numpy as np

from . import arrays, pbrt, ply
from .job import Job
from .model import Floats, Integers, Look

# The corners of a vertex are sorted into this many kinds at most. The rest each become a vertex.
MOST_KINDS = 8


class Triangles:
    """The triangles of a mesh, with their slots."""

    def __init__(self, job: Job, name: str, mesh: bpy.types.Mesh, slot_count: int) -> None:
        self.job = job
        self.positions = arrays.positions(mesh)
        self.vertex_of_corner = arrays.integers(mesh.loops, "vertex_index")
        self.corners = arrays.integers(mesh.loop_triangles, "loops", 3)
        self.slots = np.zeros(len(self.corners), dtype=np.int32)
        if slot_count > 1 and (slots := mesh.attributes.get("material_index")):
            faces = arrays.integers(mesh.loop_triangle_polygons, "value")
            self.slots = np.clip(arrays.integers(slots.data, "value"), 0, slot_count - 1)[faces]
        self._mesh = mesh
        if not (finite := np.isfinite(self.positions.sum(axis=1))).all():
            job.warn(f'"{name}" has vertices that are not at finite places, and their faces are left out')
            self.slots[~finite[self.vertex_of_corner[self.corners]].all(axis=1)] = -1

    def shape(self, slot: int, look: Look, parameters: list[pbrt.Parameter]) -> list[pbrt.Statement]:
        """Writes the triangles of a slot, and returns the statement that places them, if there are any."""
        triangles = self.corners[self.slots == slot]
        if not len(triangles):
            return []
        is_flat = self._mesh.normals_domain == "FACE" and look.tangents is None
        attributes = {
            "nx ny nz": None if is_flat else arrays.floats(self._mesh.corner_normals, "vector", 3),
            "u v": look.uvs,
            "u2 v2": look.second_uvs,
            "red green blue alpha": look.colors,
            "tx ty tz tw": look.tangents,
        }
        present = {names: values for names, values in attributes.items() if values is not None}
        values = np.nan_to_num(
            np.hstack([np.empty((len(self.vertex_of_corner), 0)), *present.values()], dtype=np.float32), copy=False
        )
        kept, indices = weld(self.vertex_of_corner, values, triangles)
        vertices = np.hstack([self.positions[self.vertex_of_corner[kept]], values[kept]])
        filename = self.job.add_asset(ply.encode(" ".join(["x y z", *present]).split(), vertices, indices), ".ply")
        requests = [
            (look.second_uvs, pbrt.boolean("seconduv", True)),
            (look.colors, pbrt.string("colors", "linear")),
            (look.tangents, pbrt.boolean("tangents", True)),
        ]
        parameters = parameters + [text for values, text in requests if values is not None and text not in parameters]
        return [pbrt.statement("Shape", "plymesh", parameters=[pbrt.string("filename", filename), *parameters])]


def weld(vertex_of_corner: Integers, values: Floats, triangles: Integers) -> tuple[Integers, Integers]:
    """Makes one vertex of the corners that share a vertex and all their values.

    It returns a corner for each new vertex, and the triangles in terms of the new vertices.
    """
    used = np.zeros(len(vertex_of_corner), dtype=np.bool_)
    used[triangles] = True
    left = np.flatnonzero(used).astype(np.int32)
    leader = np.arange(len(vertex_of_corner), dtype=np.int32)
    last = np.empty(vertex_of_corner.max() + 1, dtype=np.int32)
    for _ in range(MOST_KINDS):  # each round takes the corners that equal the last one left at their vertex
        vertices = vertex_of_corner[left]
        last[vertices] = left
        candidates = last[vertices]
        same = (values.take(left, axis=0) == values.take(candidates, axis=0)).all(axis=1)
        leader[left[same]] = candidates[same]
        left = left[~same]
    leads = used & (leader == np.arange(len(leader)))
    numbers = np.cumsum(leads, dtype=np.int32) - 1
    return np.flatnonzero(leads).astype(np.int32), numbers[leader[triangles]]
