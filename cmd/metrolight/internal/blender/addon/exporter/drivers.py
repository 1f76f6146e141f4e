"""Drivers whose Python may not run. Blender sets what they drive to zero; here it keeps its saved value."""

from collections.abc import Iterator

import bpy

Saved = list[tuple[bpy.types.Driver, float]]


def saved_values() -> Saved:
    """Returns the drivers that need Python, with what they drive. It must run before the file is evaluated."""
    values = []
    for block in _blocks():
        for curve in block.animation_data.drivers if getattr(block, "animation_data", None) else []:
            driver = curve.driver
            if driver.type == "SCRIPTED" and not driver.is_simple_expression:
                try:
                    value = block.path_resolve(curve.data_path)
                    values.append((driver, float(value[curve.array_index] if hasattr(value, "__len__") else value)))
                except (ValueError, IndexError, TypeError):
                    continue  # it drives nothing, or no number
    return values


def freeze_failed(saved: Saved) -> None:
    """Makes constants of the drivers that Blender has refused to run."""
    for driver, value in saved:
        if not driver.is_valid:
            driver.expression, driver.is_valid = repr(value), True


def _blocks() -> Iterator[bpy.types.ID]:
    for collection in bpy.data.bl_rna.properties:
        if collection.type == "COLLECTION":
            for block in getattr(bpy.data, collection.identifier):
                yield block
                if tree := getattr(block, "node_tree", None):
                    yield tree
