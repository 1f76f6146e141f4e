"""Image Texture nodes: where they lie on a mesh, and their pixels."""

from dataclasses import dataclass
from pathlib import Path

import bpy
import numpy as np
from mathutils import Euler, Matrix, Vector

from ..job import Job
from . import baker, pictures, rebuild
from .pictures import Picture
from .values import Value

WRAPS = {"REPEAT": "repeat", "EXTEND": "clamp", "CLIP": "black", "MIRROR": "mirror"}
LINEAR_SPACES = ("Non-Color", "Linear Rec.709")
SIGNATURES = {b"\x89PNG": ".png", b"\xff\xd8\xff": ".jpg", b"#?RADIANCE": ".hdr", b"#?RGBE": ".hdr"}

# Cycles interpolates an sRGB image before it decodes it, and we after. That shows only if the image is this small.
COARSE = 128


@dataclass(frozen=True)
class Chart:
    """How an image lies on a mesh."""

    uv_map: str  # empty for the one that the mesh renders with
    matrix: tuple[float, ...]  # from (u, v, 1) to the image's coordinates, as two rows
    wrap: str
    tiles: tuple[int, int] | None  # the columns and rows of a UDIM image


def mapped(vector: Value) -> tuple[Value, Matrix]:
    """Returns what goes into a chain of Mapping nodes whose other inputs are constant, and what they do to it."""
    if vector.kind != "Mapping" or not all(vector[name].is_constant for name in vector.inputs if name != "Vector"):
        return vector, Matrix.Identity(4)
    kind = vector.setting("vector_type")
    location = vector["Location"].numbers if "Location" in vector.inputs else (0, 0, 0)
    matrix = Matrix.LocRotScale(Vector(location), Euler(vector["Rotation"].numbers), Vector(vector["Scale"].numbers))
    if kind == "NORMAL" or kind == "TEXTURE" and matrix.determinant() == 0:
        return vector, Matrix.Identity(4)
    origin, earlier = mapped(vector["Vector"])
    return origin, (matrix.inverted() if kind == "TEXTURE" else matrix) @ earlier


def has_own_mapping(texture: Value) -> bool:
    """Reports whether a texture node moves its coordinates itself, as its side panel allows."""
    own = texture.setting("texture_mapping")
    axes = own.mapping_x + own.mapping_y + own.mapping_z
    return axes != "XYZ" or any(own.translation) or any(own.rotation) or tuple(own.scale) != (1, 1, 1)


def chart_of(node: Value) -> Chart | None:
    """Returns None unless the value is an image that lies flat on a UV map."""
    if node.kind != "TexImage" or node.setting("projection") != "FLAT" or has_own_mapping(node):
        return None
    origin, matrix = mapped(node["Vector"])
    if origin.kind != "UVMap" and (origin.kind, origin.output) != ("TexCoord", "UV"):
        return None
    image, tiles = node.setting("image"), None
    if image.source == "TILED":
        numbers = [tile.number - 1001 for tile in image.tiles]
        tiles = (max(n % 10 for n in numbers) + 1, max(numbers) // 10 + 1)
    rows = tuple(matrix[row][column] for row in (0, 1) for column in (0, 1, 3))
    return Chart(origin.setting("uv_map") or "", rows, WRAPS[node.setting("extension")], tiles)


def chart_of_all(value: Value) -> Chart | None:
    """Returns the chart of the images that a value is a function of, if they share one and nothing else varies."""
    charts: list[Chart | None] = []

    def note(part: Value) -> Value | None:
        if part.kind == "TexImage" or part.source:
            charts.append(chart_of(part))
            return part
        return None

    value.rewritten(note)
    return charts[0] if charts and all(chart == charts[0] for chart in charts) else None


def size_of(image: bpy.types.Image) -> tuple[int, int]:
    """Returns the size of an image or of its largest tile, which is zero if it cannot be read."""
    sizes = [tuple(image.size)]
    if image.source == "TILED":
        sizes += [tuple(tile.size) for tile in image.tiles]
    return max(width for width, _ in sizes), max(height for _, height in sizes)


class Images:
    """The image files of one export."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._pictures: dict[tuple[bpy.types.Image, bool], Picture] = {}

    def note(self, image: bpy.types.Image) -> None:
        """Makes the export depend on the files of an image."""
        if image.packed_file or image.source == "GENERATED":
            return
        for tile in image.tiles:
            u, v = (tile.number - 1001) % 10 + 1, (tile.number - 1001) // 10 + 1
            path = image.filepath.replace("<UDIM>", str(tile.number)).replace("<UVTILE>", f"u{u}_v{v}")
            self._job.depend_on(path, image.library)

    @staticmethod
    def passes(node: Value) -> bool:
        """Reports whether an Image Texture can be passed on as it is, with no help from the baker."""
        if chart_of(node) is None:
            return False
        image, interpolation = node.setting("image"), node.setting("interpolation")
        space, coarse = image.colorspace_settings.name, min(image.size) <= COARSE
        if image.source not in ("FILE", "GENERATED") or image.channels != 4:
            return False
        if coarse and interpolation != "Closest":
            return (
                interpolation == "Linear"
                and (image.is_float or space in LINEAR_SPACES)
                and node.setting("extension") != "CLIP"
            )
        return image.is_float or space == "sRGB" or space in LINEAR_SPACES

    def picture(self, node: Value) -> Picture:
        """Returns the file of an Image Texture that passes."""
        image = node.setting("image")
        # Cycles multiplies the colour by the alpha, unless something else uses that.
        is_plain = image.alpha_mode in ("CHANNEL_PACKED", "NONE") or image.colorspace_settings.is_data
        key = (image, not is_plain and not rebuild.has_used_alpha(node))
        if node.output == "Alpha" and image.is_float:
            return pictures.save(self._job, baker.pixels(image)[..., 3:], precise=True)
        if key not in self._pictures:
            self._pictures[key] = self._write(image, key[1], is_plain)
        return self._pictures[key]

    def _write(self, image: bpy.types.Image, premultiplied: bool, is_plain: bool) -> Picture:
        if image.is_float:  # Blender has made it linear, and has multiplied it
            pixels = baker.pixels(image)
            colors, alpha = pixels[..., :3], pixels[..., 3:]
            if not is_plain and not premultiplied:
                colors /= np.where(alpha > 0, alpha, 1)
            return pictures.save(self._job, colors, precise=True)
        is_srgb, has_alpha = image.colorspace_settings.name == "sRGB", image.depth in (16, 32)
        changed = has_alpha and (premultiplied or image.alpha_mode in ("NONE", "PREMUL"))
        if not changed and (filename := self.copy(image, (".png", ".jpg"))):
            return Picture(filename, is_srgb)
        pixels = baker.pixels(image)
        if image.alpha_mode == "NONE":
            pixels[..., 3] = 1
        elif premultiplied and image.alpha_mode == "STRAIGHT":
            pixels[..., :3] *= pixels[..., 3:]
        elif not premultiplied and not is_plain and image.alpha_mode == "PREMUL":
            pixels[..., :3] /= np.where(pixels[..., 3:] > 0, pixels[..., 3:], 1)
        codes = np.rint(np.clip(pixels, 0, 1) * 255).astype(np.uint8)
        return Picture(self._job.add_asset(pictures.png(codes), ".png"), is_srgb)

    def copy(self, image: bpy.types.Image, suffixes: tuple[str, ...]) -> str | None:
        """Copies an image's file into the export, if it has one of the given formats, and returns its new name."""
        if image.source != "FILE" or image.is_dirty:
            return None
        if image.packed_file:
            data = bytes(image.packed_file.data)
        elif (path := Path(self._job.depend_on(image.filepath, image.library))).is_file():
            data = path.read_bytes()
        else:
            return None
        suffix = next((suffix for start, suffix in SIGNATURES.items() if data.startswith(start)), "")
        return self._job.add_asset(data, suffix) if suffix in suffixes else None
