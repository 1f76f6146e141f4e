"""Gives the add-on's copy of a scene what was only in the memory of the Blender that saved it."""

import json
from pathlib import Path

import bpy
import numpy as np


def restore_images(folder: Path) -> None:
    """Gives images the pixels that were painted and not saved."""
    for number, name in enumerate(json.loads((folder / "names.json").read_text(encoding="utf-8"))):
        if image := bpy.data.images.get((name, None)):
            pixels = np.load(folder / f"{number}.npy")
            image.scale(pixels.shape[1], pixels.shape[0])
            image.pixels.foreach_set(pixels.ravel())
            image.pack()


def replay_simulations(scene: bpy.types.Scene, frame: int) -> None:
    """Runs the simulations that are not baked, from the first frame up to one."""
    nodes = [node for tree in bpy.data.node_groups for node in tree.nodes]
    world = scene.rigidbody_world
    if any(node.bl_idname == "GeometryNodeSimulationOutput" for node in nodes) or (
        world and not world.point_cache.is_baked
    ):
        for earlier in range(scene.frame_start, frame):
            scene.frame_set(earlier)
