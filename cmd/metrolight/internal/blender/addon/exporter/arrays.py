"""Reads Blender's collections whole, which is hundreds of times as fast as item by item."""

import bpy
import numpy as np

from .model import Floats, Integers


def floats(items: bpy.types.bpy_prop_collection, name: str, width: int = 1) -> Floats:
    """Returns a property of all items, with a row for each if it is wider than one number."""
    values = np.empty(len(items) * width, dtype=np.float32)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def integers(items: bpy.types.bpy_prop_collection, name: str, width: int = 1) -> Integers:
    """Is like floats, for whole numbers."""
    values = np.empty(len(items) * width, dtype=np.int32)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def positions(geometry: bpy.types.ID) -> Floats:
    """Returns the points of a mesh, of curves or of a point cloud."""
    attribute = geometry.attributes.get("position")
    return floats(attribute.data, "vector", 3) if attribute else np.empty((0, 3), dtype=np.float32)


def radii(geometry: bpy.types.ID, default: float) -> Floats:
    """Returns the radius at each of the positions."""
    attribute, count = geometry.attributes.get("radius"), len(geometry.points)
    if attribute and attribute.data_type == "FLOAT" and attribute.domain == "POINT":
        return floats(attribute.data, "value")
    return np.full(count, default, dtype=np.float32)
