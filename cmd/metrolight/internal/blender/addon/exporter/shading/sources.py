"""Reads the tree of a material, a world or a lamp, and puts stand-ins for the nodes that cannot be evaluated here."""

import bpy

from . import images, rays, trees, values
from .textures import Workshop
from .trees import Warn
from .values import Value

MISSING = values.color(1, 0, 1)  # as Cycles shows it
UNSUPPORTED = ("ParticleInfo", "VolumeInfo", "TexPointDensity", "UVAlongStroke")


def warner(shop: Workshop, what: str, name: str) -> Warn:
    """Returns the function that warns of a node, in the name of the data-block that it is in."""

    def warn(value: Value, text: str) -> None:
        node = next((part.node for part in value.walk() if part.node), None)
        subject = f'the node "{node.label or node.name}"' if node else "a node"
        shop.job.warn(f'in the {what} "{name}", {subject} {text}')

    return warn


def read(shop: Workshop, block: bpy.types.ID, warn: Warn) -> dict[str, Value] | None:
    """Returns what feeds each socket of the output of a data-block, or None if that uses no nodes."""
    if block.node_tree is None or not getattr(block, "use_nodes", True):
        return None

    def settle(part: Value) -> Value | None:
        if part.kind in ("TexImage", "TexEnvironment"):
            return _missing_image(shop, part, warn)
        if part.kind == "ObjectInfo" and part.output == "Material Index":
            return values.number(getattr(block, "pass_index", 0))
        if part.kind == "ParticleInfo" and part.output == "Random":
            warn(part, "gives the Random of an Object Info node, which has other numbers")
            return Value("ObjectInfo", "Random", "VALUE", source=values.Varies.OBJECT)
        if part.kind in UNSUPPORTED:
            warn(part, "is not supported, and gives zero")
            return values.ZERO
        if part.kind == "AmbientOcclusion" and not part.setting("only_local"):
            warn(part, "is shaded by the faces of its own material on its own object, and by no others")
        if part.kind == "NewGeometry" and part.output == "Incoming" and not isinstance(block, bpy.types.World):
            warn(part, "cannot give the direction of a ray, and gives the direction to the camera")
            return _to_camera(shop.job.scene.camera)
        return None

    outputs = {name: value.rewritten(settle) for name, value in trees.read_output(block.node_tree, warn).items()}
    for value in outputs.values():
        for part, text in rays.unnatural(value):
            warn(part, text)
    return outputs


def _missing_image(shop: Workshop, part: Value, warn: Warn) -> Value | None:
    image = part.setting("image")
    if image:
        shop.images.note(image)
    if image and min(images.size_of(image)) > 0:
        return None
    warn(
        part,
        f'cannot read the image "{image.filepath or image.name}", and is magenta'
        if image
        else "has no image, and is magenta",
    )
    return values.ONE if part.output == "Alpha" else MISSING


def _to_camera(camera: bpy.types.Object | None) -> Value:
    if camera is None:
        return values.geometry("Normal")
    position = Value("NewGeometry", "Position", "VECTOR", source=trees.PLACED)
    return values.vector_math(
        "NORMALIZE", values.vector_math("SUBTRACT", values.vector(*camera.matrix_world.translation), position)
    )
