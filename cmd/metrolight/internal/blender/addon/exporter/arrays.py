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
