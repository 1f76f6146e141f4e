"""The images that were only in the memory of the Blender in which the add-on saved its copy."""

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
