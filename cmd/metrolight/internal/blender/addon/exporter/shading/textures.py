"""Turns values into parameters and textures: passed on where that is exact, and otherwise baked."""

import math

import bpy
import numpy as np

from .. import pbrt
from ..job import Job
from ..model import Floats
from . import attributes, baker, images, pictures, values
from .baker import Baker
from .canvas import Canvas
from .images import Chart, Images
from .pictures import Picture
from .trees import Warn
from .values import Value

CHANNELS = {"Red": "red", "Green": "green", "Blue": "blue", "R": "red", "G": "green", "B": "blue"}
WHOLE = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0)


class Definitions:
    """The textures, named materials and media of one export. Equal ones are defined once."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._names: dict[tuple[str, ...], str] = {}
        self.statements: list[pbrt.Statement] = []

    def define(
        self, keyword: str, name: str, types: list[str], parameters: list[pbrt.Parameter], matrix: Floats | None = None
    ) -> str:
        """Returns the name of a definition, which is like the one given if it is new. A matrix places it."""
        placing = [] if matrix is None else [pbrt.transform(matrix)]
        key = (keyword, *types, *parameters, *placing)
        if key not in self._names:
            self._names[key] = self._job.unique(name)
            statement = pbrt.statement(keyword, self._names[key], *types, parameters=parameters)
            self.statements += pbrt.block([*placing, statement]) if placing else [statement]
        return self._names[key]


class Workshop:
    """What all the materials of one export share."""

    def __init__(self, job: Job) -> None:
        self.job, self.baker, self.images, self.definitions = job, Baker(job), Images(job), Definitions(job)
        self._charts: dict[tuple[Value, bool], tuple[Picture, Chart, bool]] = {}

    def on_chart(self, value: Value, chart: Chart, precise: bool) -> tuple[Picture, Chart, bool]:
        """Bakes a function of images over those images, which serves every mesh and every repeat.

        It returns the picture, how that lies, and whether its texels are squares.
        """
        if (value, precise) not in self._charts:
            self._charts[value, precise] = self._bake_chart(value, chart, precise)
        return self._charts[value, precise]

    def _bake_chart(self, value: Value, chart: Chart, precise: bool) -> tuple[Picture, Chart, bool]:
        nodes = [part for part in value.walk() if part.kind == "TexImage"]
        size = np.max([images.size_of(node.setting("image")) for node in nodes], axis=0)
        squares = all(node.setting("interpolation") == "Closest" for node in nodes)
        if not squares:
            size *= np.clip(512 // size, 1, 16)
        tiles = np.array(chart.tiles or (1, 1))
        largest = min(2 ** math.ceil(math.log2(max(2 * max(self.job.size), 1024))), 4096)
        size = np.maximum(size // math.ceil(size.max() * tiles.prod() ** 0.25 / largest), 1) * tiles
        border = int(chart.wrap == "black" or chart.tiles is not None)  # it holds what lies beyond the image
        low, span = -border * tiles / size, tiles * (1 + 2 * border / size)
        flat = value.rewritten(
            lambda part: part.changed({"Vector": baker.POSITION}) if part.kind == "TexImage" else None
        )
        width, height = (size + 2 * border).tolist()
        pixels = self.baker.on_rectangle(flat, width, height, (*low, *(low + span)))
        rows = (np.reshape(chart.matrix, (2, 3)) - np.outer(low, (0, 0, 1))) / span[:, None]
        laid = Chart(chart.uv_map, tuple(rows.ravel().tolist()), "clamp" if border else chart.wrap, None)
        return pictures.save(self.job, _channels(pixels, value), precise), laid, squares


def _channels(pixels: Floats, value: Value) -> Floats:
    return pixels[..., :1] if value.type == "VALUE" else pixels


class Painter:
    """Writes the textures of one material on one slot, and notes what they need of the mesh.

    A shape has one UV map, one colour attribute and one set of tangents. What needs a second is baked.
    """

    def __init__(self, shop: Workshop, name: str, warn: Warn, canvas: Canvas | None, slot: int) -> None:
        self.shop, self.name, self.warn = shop, name, warn
        self._canvas, self._slot = canvas, slot  # hair and points have no canvas
        self._textures: dict[Value, str] = {}
        self.uv_map: str | None = None
        self.color: str | None = None
        self.tangents: Floats | None = None  # at the corners of the mesh
        self.soup_tangents: Floats | None = None  # at those of the soup, once a normal has been baked
        self._tangent_source: tuple[str, str] | None = None

    @property
    def has_mesh(self) -> bool:
        return self._canvas is not None

    @property
    def is_plain(self) -> bool:
        """Reports whether all that it has written needs nothing of this mesh but a UV map."""
        return (
            self.color is None and self.tangents is None and not (self._canvas and self._canvas.has_atlas(self._slot))
        )

    def parameter(self, name: str, value: Value) -> pbrt.Parameter:
        """Returns a parameter for a number or a colour."""
        if not value.is_constant and self._canvas is None:
            value = self.mean(value, "hair and points")
        if not value.is_constant:
            return pbrt.texture(name, self._texture(value))
        numbers = np.nan_to_num(np.array(value.numbers, dtype=np.float32))
        return pbrt.real(name, numbers) if value.type == "VALUE" else pbrt.rgb(name, np.maximum(numbers, 0))

    def albedo(self, name: str, value: Value) -> pbrt.Parameter:
        """Is like parameter, for a colour that cannot be brighter than white."""
        if value.is_constant:
            value = values.color(*np.minimum(value.numbers, 1))
        return self.parameter(name, value)

    def mean(self, value: Value, what: str) -> Value:
        """Returns a constant for a value, on something that cannot be baked on."""
        if value.is_constant:
            return value
        self.warn(value, f"cannot vary over {what}, and gives its mean")
        halfway = value.rewritten(lambda part: values.number(0.5) if part.kind in ("HairInfo", "PointInfo") else None)
        numbers = _channels(self.shop.baker.on_rectangle(halfway, 32, 32), value).mean(axis=(0, 1))
        return Value("Constant", "", value.type, numbers=tuple(numbers.tolist()))

    def _define(self, value: Value, kind: str, parameters: list[pbrt.Parameter]) -> str:
        type = "float" if value.type == "VALUE" else "spectrum"
        return self.shop.definitions.define("Texture", self.name, [type, kind], parameters)

    def _texture(self, value: Value) -> str:
        if value not in self._textures:
            self._textures[value] = self._new_texture(value)
        return self._textures[value]

    def _new_texture(self, value: Value) -> str:
        if image := self._image(value):
            return self._define(value, "imagemap", image)
        if self._is_vertex_color(value) and self._claims_color(value):
            return self._define(value, "vertexcolor", [])
        chart = images.chart_of_all(value)
        # An image keeps all its detail if it stays a texture of its own, whatever it is combined with.
        keeps_parts = self._passes(value) or not chart and any(images.chart_of(part) for part in value.walk())
        if keeps_parts and _parts(value):
            return self._combination(value)
        if chart and self._claims_uv_map(chart.uv_map):
            return self._define(value, "imagemap", _image_map(*self.shop.on_chart(value, chart, False)))
        assert self._canvas
        pixels, matrix = self._canvas.bake(self._slot, value)
        return self._define(value, "imagemap", self._baked(_channels(pixels, value), matrix, False))

    def _baked(self, pixels: Floats, matrix: tuple[float, ...], precise: bool) -> list[pbrt.Parameter]:
        picture = pictures.save(self.shop.job, pixels, precise)
        return [*_image_map(picture, Chart("", matrix, "clamp", None), False), pbrt.string("mapping", "seconduv")]

    def _passes(self, value: Value) -> bool:
        """Reports whether a value is made of nothing that must be baked."""
        if value.is_constant or self._is_vertex_color(value) or Images.passes(_channel_of(value)[0]):
            return True
        parts = _parts(value)
        return bool(parts) and all(map(self._passes, parts))

    def _combination(self, value: Value) -> str:
        parts = _parts(value)
        if len(parts) == 3:
            names = ("tex1", "tex2", "amount")
            return self._define(
                value, "mix", [self.parameter(name, part) for name, part in zip(names, parts, strict=True)]
            )
        names = ("tex", "scale") if parts[1].type == "VALUE" else ("tex1", "tex2")  # type: ignore[assignment]
        return self._define(
            value, "scale", [self.parameter(name, part) for name, part in zip(names, parts, strict=True)]
        )

    def _image(self, value: Value) -> list[pbrt.Parameter]:
        """Returns the parameters of an image, or of one of its channels, that can be passed on."""
        node, channel = _channel_of(value)
        chart = images.chart_of(node)
        if not chart or not Images.passes(node) or not self._claims_uv_map(chart.uv_map):
            return []
        if channel == "alpha" and node.setting("image").is_float:
            channel = "red"  # it has a file of its own
        parameters = _image_map(self.shop.images.picture(node), chart, node.setting("interpolation") == "Closest")
        return parameters + ([pbrt.string("channel", channel)] if channel else [])

    def _claims_uv_map(self, name: str) -> bool:
        assert self._canvas
        name = name or attributes.rendered_uv_map(self._canvas.mesh)
        if self.uv_map is None:
            self.uv_map = name
        return self.uv_map == name

    def _color_name(self, value: Value) -> str:
        assert self._canvas
        if value.kind == "Attribute":
            return value.setting("attribute_name")
        return value.setting("layer_name") or attributes.rendered_color(self._canvas.mesh)

    def _is_vertex_color(self, value: Value) -> bool:
        if value.kind not in ("VertexColor", "Attribute") or value.output not in ("Color", "Alpha"):
            return False
        return self._canvas is not None and self._color_name(value) in self._canvas.mesh.color_attributes

    def _claims_color(self, value: Value) -> bool:
        assert self._canvas
        name = self._color_name(value)
        if self.color is None:
            colors = attributes.at_corners(self._canvas.mesh, name)
            if colors is not None and colors.max() <= 1.001:
                self.color = name
        return self.color == name

    def claims_tangents(self, kind: str, name: str) -> bool:
        """Gives the shape the tangents of a "UV_MAP", or "RADIAL" ones about an axis, unless it has others."""
        canvas = self._canvas
        if canvas is None:
            return False
        if kind == "UV_MAP":
            name = name or attributes.rendered_uv_map(canvas.mesh)
        if self._tangent_source is None and self.soup_tangents is None:
            if kind == "RADIAL":
                self.tangents = attributes.radial_tangents(canvas.positions, canvas.texture_space, name)
            elif name in canvas.mesh.uv_layers:
                self.tangents = attributes.uv_tangents(canvas.mesh, name)
            if self.tangents is not None:
                self._tangent_source = (kind, name)
        return self._tangent_source == (kind, name)

    def normal(self, prefix: str, normal: Value) -> list[pbrt.Parameter]:
        """Returns the parameters of a normal map, if the value of a Normal socket needs one."""
        if normal.kind == "Default" or (normal.kind, normal.output) == ("NewGeometry", "Normal"):
            return []
        if self._canvas is None:
            self.warn(normal, "cannot tilt the normals of hair and points, and is left out")
            return []
        if image := self._normal_image(normal):
            strength = [pbrt.real(prefix + "normalstrength", max(normal["Strength"].numbers[0], 0))]
            return [pbrt.texture(prefix + "normalmap", self._define(normal, "imagemap", image)), *strength]
        if self.soup_tangents is None:
            canvas = self._canvas
            self.soup_tangents = (
                attributes.edge_tangents(canvas.soup) if self.tangents is None else canvas.spread(self.tangents)
            )
        if normal not in self._textures:
            pixels, matrix = self._canvas.bake_normal(self._slot, normal, self.soup_tangents)
            self._textures[normal] = self._define(normal, "imagemap", self._baked(pixels, matrix, True))
        return [pbrt.texture(prefix + "normalmap", self._textures[normal])]

    def _normal_image(self, normal: Value) -> list[pbrt.Parameter]:
        """Returns the image of a Normal Map node that can be passed on."""
        if normal.kind != "NormalMap" or normal.setting("space") != "TANGENT" or not normal["Strength"].is_constant:
            return []
        color = normal["Color"]
        chart = images.chart_of_all(color)
        if (
            not chart
            or not self._claims_uv_map(chart.uv_map)
            or not self.claims_tangents("UV_MAP", normal.setting("uv_map"))
        ):
            return []
        if Images.passes(color) and not self.shop.images.picture(color).is_srgb:
            return self._image(color)
        return _image_map(*self.shop.on_chart(color, chart, True))


def _image_map(picture: Picture, chart: Chart, squares: bool) -> list[pbrt.Parameter]:
    optional = [
        (not picture.is_srgb, pbrt.string("encoding", "raw")),
        (chart.matrix != WHOLE, pbrt.real("uvtransform", chart.matrix)),
        (chart.wrap != "repeat", pbrt.string("wrap", chart.wrap)),
        (squares, pbrt.string("filter", "point")),
    ]
    return [pbrt.string("filename", picture.filename), *[parameter for needed, parameter in optional if needed]]


def _channel_of(value: Value) -> tuple[Value, str]:
    """Returns the colour that a number is one channel of, and the channel's name; or else the value itself."""
    if value.kind == "TexImage" and value.output == "Alpha":
        return value, "alpha"
    if value.type == "VALUE" and len(value.inputs) == 1:
        (feeding,) = value.inputs.values()
        if feeding.type == "RGBA" and value.kind in ("Convert", "RGBToBW"):
            return feeding, "luminance"
        if value.kind == "SeparateRGB" or value.kind == "SeparateColor" and value.setting("mode") == "RGB":
            return (feeding, CHANNELS[value.output]) if feeding.type == "RGBA" else (value, "")
    return value, ""


def _parts(value: Value) -> list[Value]:
    """Returns the two factors of a "scale" texture that equals the value, the three inputs of a "mix", or none."""
    if value.kind == "Convert" and value.type == "RGBA" and value["From"].type == "VALUE":
        return [values.WHITE, value["From"]]
    if value.kind == "Math" and value.setting("operation") == "SUBTRACT" and not value.setting("use_clamp"):
        whole, taken = value["Value"], value["Value_001"]
        return [whole, values.number(whole.numbers[0] - 1), taken] if whole.is_constant else []
    if factors := values.as_product(value):
        a, b = factors
        return [a, b["From"]] if b.kind == "Convert" and b["From"].type == "VALUE" else [a, b]
    if parts := values.as_mix(value):
        return [*parts[:2], in_unit(parts[2])]
    return []


def in_unit(value: Value) -> Value:
    """Returns a number limited to [0, 1], which is the number itself if it is known to lie there."""
    image: bpy.types.Image | None = _channel_of(value)[0].setting("image")
    if image and not image.is_float or value.output == "Alpha" or value.setting("use_clamp") is True:
        return value
    if len(parts := _parts(value)) == 3 and all(part.is_constant and 0 <= part.numbers[0] <= 1 for part in parts[:2]):
        return value if in_unit(parts[2]) == parts[2] else values.clamped(value)
    if len(parts) == 2 and all(in_unit(part) == part for part in parts):
        return value
    return value if value.is_constant and 0 <= value.numbers[0] <= 1 else values.clamped(value)
