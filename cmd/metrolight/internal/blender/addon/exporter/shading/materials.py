"""Turns a material into the look of a slot."""

from dataclasses import dataclass, replace

import bpy
import numpy as np

from .. import pbrt
from ..model import Look
from . import angles, closures, rays, sources, values, volumes
from .canvas import Box
from .closures import Surface
from .scattering import Scattering
from .textures import Painter, Workshop
from .trees import Warn
from .values import NO_SHADER, Value, Varies

NO_NORMAL = Value("Default", "", "VECTOR", numbers=(0.0, 0.0, 0.0))


@dataclass(frozen=True)
class Material:
    """The outputs of a material's tree."""

    name: str
    warn: Warn
    surface: Value
    volume: Value = NO_SHADER
    normal: Value = NO_NORMAL  # as displacement tilts it
    displacement: Value = NO_NORMAL  # of the vertices

    @property
    def outputs(self) -> tuple[Value, ...]:
        return self.surface, self.volume, self.normal, self.displacement

    def given(self, properties: dict[Value, Value]) -> "Material":
        """Returns the material as it is on objects that have some properties."""
        settled = [value.rewritten(properties.get) if value.varies & Varies.OBJECT else value for value in self.outputs]
        return Material(self.name, self.warn, *settled)


def _diffuse(color: Value) -> Value:
    return Value("BsdfDiffuse", "BSDF", "SHADER", {"Color": color, "Roughness": values.ZERO, "Normal": NO_NORMAL})


def read(shop: Workshop, material: bpy.types.Material | None) -> Material:
    name = material.name if material else "default"
    warn = sources.warner(shop, "material", name)
    outputs = sources.read(shop, material, warn) if material else None
    if outputs is None:
        return Material(
            name, warn, _diffuse(values.color(*material.diffuse_color[:3]) if material else values.color(0.8, 0.8, 0.8))
        )
    surface, volume = outputs.get("Surface", NO_SHADER), outputs.get("Volume", NO_SHADER)
    displacement = angles.at_angle(rays.as_seen(outputs.get("Displacement", NO_NORMAL), rays.CAMERA), values.ONE)
    if material is None or displacement.is_constant:
        return Material(name, warn, surface, volume)
    if material.displacement_method == "DISPLACEMENT":
        return Material(name, warn, surface, volume, displacement=displacement)
    height = values.vector_math("DOT_PRODUCT", displacement, values.geometry("Normal"))
    sockets = {"Strength": values.ONE, "Distance": values.ONE, "Height": height}
    normal = Value("Bump", "Normal", "VECTOR", sockets, source=Varies.SURFACE)
    moved = displacement if material.displacement_method == "BOTH" else NO_NORMAL
    return Material(name, warn, _on_normal(surface, normal), volume, normal, moved)


def _on_normal(shader: Value, normal: Value) -> Value:
    """Returns a shader whose Bump nodes start from the given normal, where they have no other."""

    def start(part: Value) -> Value | None:
        return part.changed({"Normal": normal}) if part.kind == "Bump" and part["Normal"].kind == "Default" else None

    return shader.rewritten(start)


def look(material: Material, painter: Painter, box: Box | None, atmosphere: str | None) -> Look:
    """Returns a look that lacks only its arrays. The box holds the mesh, if it has a volume."""
    fold = painter.shop.baker.folded
    surface, hidden = _surface(material, painter)
    medium = volumes.medium(fold(rays.as_seen(material.volume, rays.CAMERA)), painter, box) if box else None
    is_bare = material.surface == NO_SHADER and material.volume != NO_SHADER or surface.coverage.equals(0)
    if is_bare and not medium:
        return Look(invisible=True)
    result = Look(solid=medium is not None)
    if medium:
        result.statements.append(pbrt.statement("MediumInterface", medium, atmosphere or ""))
    if is_bare:
        result.statements.append(pbrt.statement("Material", "interface"))
        return result

    scattering = Scattering(painter, fold(material.normal))
    result.statements.append(pbrt.statement("NamedMaterial", scattering.name(surface.scattering)))
    named = [pbrt.string("materialname", material.name)]  # which the definition lacks, since others may share it
    result.statements.append(pbrt.statement("Attribute", "shape", parameters=named))
    result.solid |= scattering.refracts
    if light := _area_light(material.name, surface.emission, painter):
        result.statements.append(light)
        result.emits = True
    if not surface.coverage.equals(1):
        result.shape_parameters.append(painter.parameter("alpha", surface.coverage))
    if hidden:
        result.shape_parameters.append(pbrt.boolean("visibletocamera", False))
    return result


def _surface(material: Material, painter: Painter) -> tuple[Surface, bool]:
    """Returns the one surface that stands for what all kinds of ray find, and whether the camera sees through it."""
    fold = painter.shop.baker.folded

    def found_by(ray: rays.Ray) -> Surface:
        parts = closures.separate(fold(rays.as_seen(material.surface, ray)))
        return Surface(parts.scattering, fold(parts.coverage), fold(parts.emission))

    seen = found_by(rays.CAMERA)
    if not material.surface.varies & Varies.RAY:
        return seen, False
    lit, mirrored, shadow = found_by(rays.DIFFUSE), found_by(rays.MIRROR), found_by(rays.SHADOW)
    hidden = seen.coverage.equals(0) and not lit.coverage.equals(0)
    # What lights the scene matters more than how a lamp itself looks.
    chosen = lit if hidden else replace(seen, emission=seen.emission if lit.emission.equals(0) else lit.emission)
    if shadow.coverage != chosen.coverage:
        text = "cannot change shadows, so light passes as it does through the material that the camera sees"
        material.warn(rays.first_light_path(material.surface), text)
    elif chosen != lit or chosen != mirrored or chosen != seen and not hidden:
        text = "cannot tell rays apart, so all find what the camera's do, but for the light that it gives to others"
        material.warn(rays.first_light_path(material.surface), text)
    return chosen, hidden


def _area_light(name: str, emission: Value, painter: Painter) -> pbrt.Statement | None:
    fold = painter.shop.baker.folded
    front, back = [fold(angles.on_side(emission, back)) for back in (False, True)]
    if front != back and not back.equals(0):
        painter.warn(emission, "emits differently on its two sides, and both are given the mean")
        front = values.mix(front, back, values.number(0.5))
    if front.varies & Varies.VIEW:
        painter.warn(
            next(part for part in front.walk() if part.source & Varies.VIEW),
            "cannot change an emission, and gives its typical value",
        )
        front = fold(angles.at_angle(front, values.number(angles.TYPICAL_COSINE)))
    if front.is_constant and np.max(front.numbers) <= 0:
        return None
    color, strength = closures.split_strength(front)
    parameters = [
        painter.parameter("L", color),
        pbrt.real("scale", strength),
        pbrt.boolean("twosided", not back.equals(0)),
        pbrt.string("name", name),
    ]
    return pbrt.statement("AreaLightSource", "diffuse", parameters=parameters)
