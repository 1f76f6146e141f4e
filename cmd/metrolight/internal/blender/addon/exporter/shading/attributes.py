"""What a mesh has at its corners, and meshes that are made from a soup of its triangles."""

import bpy
import numpy as np

from .. import arrays
from ..model import Floats, Integers
from .atlas import Soup
from .values import Type, Value, Varies

# For each type of attribute, the property that holds it and its width.
FIELDS = {
    "FLOAT": ("value", 1),
    "INT": ("value", 1),
    "INT8": ("value", 1),
    "BOOLEAN": ("value", 1),
    "FLOAT2": ("vector", 2),
    "FLOAT_VECTOR": ("vector", 3),
    "FLOAT_COLOR": ("color", 4),
    "BYTE_COLOR": ("color", 4),
}
DEFORMING = {
    *("ARMATURE", "CAST", "CLOTH", "CURVE", "DISPLACE", "HOOK", "LATTICE", "MESH_CACHE", "MESH_DEFORM"),
    *("SHRINKWRAP", "SIMPLE_DEFORM", "SOFT_BODY", "SURFACE_DEFORM", "WARP", "WAVE"),
}
TYPE_OF_WIDTH = {1: "FLOAT", 2: "FLOAT2", 3: "FLOAT_VECTOR", 4: "FLOAT_COLOR"}


def rendered_uv_map(mesh: bpy.types.Mesh) -> str:
    return next((layer.name for layer in mesh.uv_layers if layer.active_render), "")


def rendered_color(mesh: bpy.types.Mesh) -> str:
    return str(mesh.color_attributes.default_color_name)


def at_corners(mesh: bpy.types.Mesh, name: str) -> Floats | None:
    """Returns an attribute with a row for each corner, or None if there is no such one that shaders can read."""
    attribute = mesh.attributes.get(name) if name else None
    if attribute is None or attribute.data_type not in FIELDS or attribute.domain == "EDGE" or not len(attribute.data):
        return None
    field, width = FIELDS[attribute.data_type]
    values = arrays.floats(attribute.data, field, width).reshape(-1, width)
    if attribute.domain == "POINT":
        return values[arrays.integers(mesh.loops, "vertex_index")]
    if attribute.domain == "FACE":
        return np.repeat(values, arrays.integers(mesh.polygons, "loop_total"), axis=0)
    return values


def uv_tangents(mesh: bpy.types.Mesh, uv_map: str) -> Floats | None:
    """Returns the tangents and signs of MikkTSpace, or None if Blender cannot make them for faces with many sides."""
    try:
        mesh.calc_tangents(uvmap=uv_map)
    except RuntimeError:
        return None
    return np.column_stack([arrays.floats(mesh.loops, "tangent", 3), arrays.floats(mesh.loops, "bitangent_sign")])


def keep_rest_positions() -> None:
    """Has Blender note where the vertices of each mesh are before it is deformed, as Generated coordinates need."""
    for thing in bpy.data.objects:
        if thing.type == "MESH" and (thing.data.shape_keys or any(each.type in DEFORMING for each in thing.modifiers)):
            thing.add_rest_position_attribute = True


def to_generated(texture_space: Floats) -> Floats:
    """Returns the rows of the map from an object's space to its Generated coordinates."""
    middle, half = texture_space
    scale = 0.5 / np.where(half != 0, half, 1)
    return np.column_stack([np.diag(scale), 0.5 - middle * scale]).astype(np.float32)


def radial_tangents(positions: Floats, texture_space: Floats, axis: str) -> Floats:
    """Returns the tangents that run round an axis through the middle of an object."""
    middle, size = texture_space
    around = np.cross(np.identity(3)["XYZ".index(axis)], (positions - middle) / np.where(size != 0, size, 1))
    return np.column_stack([around, np.ones(len(around))]).astype(np.float32)


def edge_tangents(soup: Soup) -> Floats:
    """Returns tangents for the corners of a soup, along the first edge of each triangle."""
    edges = soup.positions[:, 1] - soup.positions[:, 0]
    edges /= np.maximum(np.linalg.norm(edges, axis=1, keepdims=True), 1e-30)
    return np.repeat(np.column_stack([edges, np.ones(len(edges), dtype=np.float32)]), 3, axis=0)


def bare_mesh(soup: Soup) -> bpy.types.Mesh:
    count, mesh = len(soup.parents), bpy.data.meshes.new("metrolight")
    mesh.vertices.add(3 * count)
    mesh.loops.add(3 * count)
    mesh.polygons.add(count)
    mesh.attributes["position"].data.foreach_set("vector", soup.positions.ravel())
    mesh.loops.foreach_set("vertex_index", np.arange(3 * count, dtype=np.int32))
    mesh.polygons.foreach_set("loop_start", np.arange(0, 3 * count, 3, dtype=np.int32))
    mesh.update(calc_edges=True)
    return mesh


def mesh_of(soup: Soup, original: bpy.types.Mesh, corners: Integers, was_moved: bool = False) -> bpy.types.Mesh:
    """Returns a soup as a mesh that has the normals of the original, whose triangles have the given corners."""
    mesh = bare_mesh(soup)
    if original.normals_domain == "FACE" and not was_moved:
        mesh.shade_flat()
        return mesh
    mesh.shade_smooth()
    normals = soup.spread(arrays.floats(original.corner_normals, "vector", 3), corners)
    mesh.normals_split_custom_set(normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30))
    return mesh


def set_corners(mesh: bpy.types.Mesh, name: str, values: Floats) -> None:
    """Gives a mesh an attribute with a row for each corner. One of two columns is a UV map."""
    type = TYPE_OF_WIDTH[values.shape[1]]
    attribute = mesh.attributes.get(name) or mesh.attributes.new(name, type, "CORNER")
    attribute.data.foreach_set(FIELDS[type][0], np.ascontiguousarray(values, dtype=np.float32).ravel())


def reader(name: str, output: str) -> Value:
    """Returns an output of a new Attribute node."""
    type: Type = "VECTOR" if output == "Vector" else "VALUE"
    return Value("Attribute", output, type, settings={"attribute_name": name}, source=Varies.SURFACE)
