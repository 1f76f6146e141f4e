"""Turns a tree of volume shaders into a medium."""

from dataclasses import dataclass

import numpy as np

from .. import pbrt
from ..model import Floats
from . import attributes, baker, values
from .canvas import Box
from .textures import Painter
from .values import BLACK, ONE, WHITE, ZERO, Value

FEWEST_CELLS, MOST_CELLS = 24, 96  # along the side of a cube that holds as many as the grid of a medium
LEAST_ABSORPTION = 1e-3  # per unit length; a medium emits only as much as it absorbs


@dataclass(frozen=True)
class _Coefficients:
    absorption: Value = BLACK
    scattering: Value = BLACK
    emission: Value = BLACK  # per unit length
    asymmetry: float = 0


def _coefficients(shader: Value, painter: Painter) -> _Coefficients:
    if shader.kind in ("MixShader", "AddShader"):
        a, b = _coefficients(shader["Shader"], painter), _coefficients(shader["Shader_001"], painter)

        def both(x: Value, y: Value) -> Value:
            return values.mix(x, y, shader["Fac"]) if shader.kind == "MixShader" else values.blend("ADD", x, y, ONE)

        asymmetries = [part.asymmetry for part in (a, b) if not part.scattering.equals(0)] or [0]
        if len(set(asymmetries)) > 1:
            painter.warn(shader, "joins volumes that scatter in different directions, and takes their mean anisotropy")
        sums = both(a.absorption, b.absorption), both(a.scattering, b.scattering), both(a.emission, b.emission)
        return _Coefficients(*sums, float(np.mean(asymmetries)))
    if shader.kind == "Emission":
        return _Coefficients(emission=values.times(shader["Color"], shader["Strength"]))
    if not shader.kind.startswith("Volume") or "Density" not in shader.inputs:
        if shader != values.NO_SHADER:
            painter.warn(shader, "is not a volume that is supported, and is left out")
        return _Coefficients()

    density, color = values.math("MAXIMUM", shader["Density"], ZERO), shader["Color"]
    if shader.kind == "VolumeAbsorption":
        return _Coefficients(absorption=values.times(_complement(color), density))
    if shader.setting("phase") not in (None, "HENYEY_GREENSTEIN"):
        painter.warn(shader, "has another phase function than Henyey and Greenstein's, and is given that")
    asymmetry = painter.mean(shader.inputs.get("Anisotropy", ZERO), "a volume").numbers[0]
    absorption, emission = BLACK, BLACK
    if shader.kind == "VolumePrincipled":
        root = Value("Gamma", "Color", "RGBA", {"Color": shader["Absorption Color"], "Gamma": values.number(0.5)})
        absorption = values.times(values.times(_complement(color), _complement(root)), density)
        emission = values.times(shader["Emission Color"], shader["Emission Strength"])
        if not shader["Blackbody Intensity"].equals(0):
            painter.warn(shader, "glows as a black body, which is left out")
    return _Coefficients(absorption, values.times(color, density), emission, asymmetry)


def _complement(color: Value) -> Value:
    if color.is_constant:
        return values.color(*[max(1 - x, 0) for x in color.numbers])
    return values.blend("SUBTRACT", WHITE, color, ONE)


def medium(shader: Value, painter: Painter, box: Box | None) -> str | None:
    """Returns the name of a shader's medium, or None if it does nothing. With no box it is the same everywhere."""
    found, fold = _coefficients(shader, painter), painter.shop.baker.folded
    parts = [fold(part) for part in (found.absorption, found.scattering, found.emission)]
    if all(part.equals(0) for part in parts):
        return None
    if box is None or all(part.is_constant for part in parts):
        fields = [np.array([painter.mean(part, "the world's volume").numbers]) for part in parts]
        parameters = [pbrt.string("type", "homogeneous"), pbrt.boolean("banded", True)]
    else:
        size, side = box.high - box.low, np.clip(box.pixels / 2, FEWEST_CELLS, MOST_CELLS)
        counts = np.clip(np.rint(side * size / size.prod() ** (1 / 3)), 2, 256).astype(int)
        margin = size / (counts - 1) / 2  # the outermost cells have their centres on the box
        fields = [_field(part, painter, box, counts) for part in parts]
        parameters = [
            pbrt.string("type", "rgbgrid"),
            *[pbrt.integer("n" + axis, n) for axis, n in zip("xyz", counts.tolist(), strict=True)],
        ]
        parameters += [pbrt.numbers("point3", "p0", box.low - margin), pbrt.numbers("point3", "p1", box.high + margin)]
    absorption, scattering, emission = [np.clip(field, 0, 1e12) for field in fields]
    is_grid = len(absorption) > 1
    if emission.any():
        absorption = np.maximum(absorption, np.where(emission.any(axis=1, keepdims=True), LEAST_ABSORPTION, 0))
        parameters.append(_colors("Le", emission / np.maximum(absorption, LEAST_ABSORPTION)))
        parameters += [pbrt.real("Lescale", 1 / 106.856895)] if is_grid else []  # pbrt leaves a grid's colours at ∫ȳ dλ
    parameters += [
        _colors("sigma_a", absorption),
        _colors("sigma_s", scattering),
        pbrt.real("g", np.clip(found.asymmetry, -0.999, 0.999)),
    ]
    return painter.shop.definitions.define(
        "MakeNamedMedium", painter.name, [], parameters, box.matrix if box and is_grid else None
    )


def _colors(name: str, colors: Floats) -> pbrt.Parameter:
    return f'"rgb {name}" [{" ".join([f"{x:.4g}" for x in colors.ravel().tolist()])}]'


def _field(value: Value, painter: Painter, box: Box, counts: Floats) -> Floats:
    """Returns a colour at each point of a grid over a box, with x fastest. Its slices are baked side by side."""
    if value.is_constant:
        return np.tile(np.array(value.numbers), (counts.prod(), 1))
    nx, ny, nz = counts.tolist()
    x, rows, _ = values.separate(baker.POSITION)
    rows = values.math("ROUND", rows)
    cell = values.combine(
        x,
        values.math("MODULO", rows, values.number(ny)),
        values.math("FLOOR", values.math("DIVIDE", rows, values.number(ny))),
    )
    to_object = np.identity(4)
    to_object[:3] = np.column_stack([np.diag((box.high - box.low) / (counts - 1)), box.low])

    def place(part: Value) -> Value | None:
        if (part.kind, part.output) == ("NewGeometry", "Position"):
            return values.transformed(cell, box.matrix @ to_object)
        if (part.kind, part.output) == ("TexCoord", "Generated"):
            return values.transformed(cell, attributes.to_generated(box.texture_space) @ to_object)
        if (part.kind, part.output) == ("TexCoord", "Object"):
            other = part.setting("object")
            return values.transformed(
                cell, np.array(other.matrix_world.inverted_safe()) @ box.matrix @ to_object if other else to_object
            )
        if part.source:
            painter.warn(part, "has no meaning inside a volume, and gives zero")
            return ZERO
        return None

    bounds = (-0.5, -0.5, nx - 0.5, ny * nz - 0.5)
    return painter.shop.baker.on_rectangle(value.rewritten(place), nx, ny * nz, bounds).reshape(-1, 3)
