"""The renderer's pictures, as Blender's render passes."""

from dataclasses import dataclass

import bpy
import numpy as np

from .renderer import Picture

BACKGROUND_DEPTH = 1e10  # as in Cycles


@dataclass(frozen=True)
class Pass:
    name: str
    plane: str
    channels: str
    socket: str


DEPTH = Pass("Depth", "depth", "Z", "VALUE")
ALWAYS = [DEPTH, Pass("Albedo", "albedo", "RGB", "COLOR"), Pass("Normal", "normal", "XYZ", "VECTOR")]
FOR_DENOISING = [
    Pass("Denoising Albedo", "albedo", "RGB", "COLOR"),
    Pass("Denoising Normal", "normal", "XYZ", "VECTOR"),
]


def of(layer: bpy.types.ViewLayer) -> list[Pass]:
    """Returns the passes besides Combined. Cycles' names for them keep a Denoise node in the compositor working."""
    denoising = hasattr(layer, "cycles") and layer.cycles.denoising_store_passes
    return ALWAYS + FOR_DENOISING if denoising else ALWAYS


def fill(result: bpy.types.RenderResult, passes: list[Pass], picture: Picture) -> None:
    color = picture.planes["color"]
    planes = {"Combined": np.dstack([color, picture.planes.get("alpha", np.ones_like(color[:, :, :1]))])}
    for each in passes:
        if (values := picture.planes.get(each.plane)) is not None:
            planes[each.name] = np.where(values > 0, values, np.float32(BACKGROUND_DEPTH)) if each is DEPTH else values
    for target in result.layers[0].passes:
        if target.name in planes:
            target.rect.foreach_set(planes[target.name].ravel())
