"""The renderer's pictures, as Blender's render passes."""

import zlib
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
    first: int = 0  # of the plane's channels


DEPTH = Pass("Depth", "depth", "Z", "VALUE")
ALWAYS = [DEPTH, Pass("Albedo", "albedo", "RGB", "COLOR"), Pass("Normal", "normal", "XYZ", "VECTOR")]
FOR_DENOISING = [
    Pass("Denoising Albedo", "albedo", "RGB", "COLOR"),
    Pass("Denoising Normal", "normal", "XYZ", "VECTOR"),
]

CRYPTOMATTES = {"objects": "CryptoObject", "materials": "CryptoMaterial"}  # by plane


def _cryptomattes(layer: bpy.types.ViewLayer) -> list[str]:
    """Returns the planes of those that are turned on."""
    wanted = {"objects": layer.use_pass_cryptomatte_object, "materials": layer.use_pass_cryptomatte_material}
    return [plane for plane in CRYPTOMATTES if wanted[plane]]


def layers(layer: bpy.types.ViewLayer) -> list[str]:
    """Returns what the renderer must be asked for."""
    return ["albedo", "normal", "depth", *_cryptomattes(layer), *(["lights"] if layer.lightgroups else [])]


def of(layer: bpy.types.ViewLayer) -> list[Pass]:
    """Returns the passes besides Combined. Cycles' names for them keep the nodes of the compositor working."""
    denoising = hasattr(layer, "cycles") and layer.cycles.denoising_store_passes
    lights = [Pass(f"Combined_{group.name}", f"light.{group.name}", "RGB", "COLOR") for group in layer.lightgroups]
    masks = [
        Pass(f"{CRYPTOMATTES[plane]}{i:02d}", plane, "rgba", "COLOR", first=4 * i)  # each holds two ranks
        for plane in _cryptomattes(layer)
        for i in range((layer.pass_cryptomatte_depth + 1) // 2)
    ]
    return ALWAYS + (FOR_DENOISING if denoising else []) + lights + masks


def fill(result: bpy.types.RenderResult, passes: list[Pass], picture: Picture) -> None:
    color = picture.planes["color"]
    planes = {"Combined": np.dstack([color, picture.planes.get("alpha", np.ones_like(color[:, :, :1]))])}
    for each in passes:
        if (plane := picture.planes.get(each.plane)) is not None and each.first < plane.shape[2]:
            values = plane[:, :, each.first : each.first + len(each.channels)]
            planes[each.name] = np.where(values > 0, values, np.float32(BACKGROUND_DEPTH)) if each is DEPTH else values
    for target in result.layers[0].passes:
        if target.name in planes:
            target.rect.foreach_set(planes[target.name].ravel())


def stamp_manifests(result: bpy.types.RenderResult, layer: bpy.types.ViewLayer, picture: Picture) -> None:
    """Gives the whole result what Cryptomatte wants in the header of a file, under a key for each view layer."""
    for plane, manifest in picture.manifests.items():
        name = f"{layer.name}.{CRYPTOMATTES[plane]}"
        fields = {"name": name, "hash": "MurmurHash3_32", "conversion": "uint32_to_float32", "manifest": manifest}
        for field, value in fields.items():
            result.stamp_data_add_field(f"cryptomatte/{zlib.crc32(name.encode()) >> 4:07x}/{field}", value)


def omissions(layer: bpy.types.ViewLayer, picture: Picture) -> list[str]:
    """Says which of the passes that the view layer asks for are not filled."""
    found = [
        f'the light group "{group.name}" is black: it has no light, or is one of the faintest of too many'
        for group in layer.lightgroups
        if f"light.{group.name}" not in picture.planes
    ]
    if layer.use_pass_cryptomatte_asset:
        found.append("there is no Cryptomatte of assets, but only of objects and materials")
    return found
