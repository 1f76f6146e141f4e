"""Saves a scene as it is in memory, and leaves the open file as it was."""

import contextlib
import json
from pathlib import Path

import bpy
import numpy as np

FILENAME = "scene.blend"


def save(scene: bpy.types.Scene, folder: Path) -> None:
    bpy.data.libraries.write(str(folder / FILENAME), {scene}, path_remap="ABSOLUTE")

    # No .blend file holds the pixels of an image that is painted and not yet saved.
    edited = [image for image in bpy.data.images if image.is_dirty and image.source in ("FILE", "GENERATED")]
    for number, image in enumerate(edited):
        pixels = np.empty(len(image.pixels), dtype=np.float32)
        image.pixels.foreach_get(pixels)
        np.save(folder / f"{number}.npy", pixels.reshape(image.size[1], image.size[0], -1))
    (folder / "names.json").write_text(json.dumps([image.name for image in edited]), encoding="utf-8")

    # Blender finds the simulations that are cached on disk by the name of the file.
    original = Path(bpy.data.filepath)
    if bpy.data.filepath and (caches := original.with_name("blendcache_" + original.stem)).is_dir():
        with contextlib.suppress(OSError):  # the exporter warns of a cache that it cannot find
            (folder / ("blendcache_" + Path(FILENAME).stem)).symlink_to(caches, target_is_directory=True)
