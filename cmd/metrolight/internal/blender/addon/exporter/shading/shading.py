"""The materials, the world and the lamps' nodes of one export."""

from dataclasses import replace

import bpy
import numpy as np

from .. import pbrt
from ..job import Job
from ..model import Floats, Look, Prototype, Strands, Variant
from . import attributes, closures, materials, rays, sources, strands, values, variants, volumes
from .canvas import Canvas
from .footprint import Footprint
from .materials import Material
from .textures import Painter, Workshop
from .values import NO_SHADER, Varies
from .world import World


class Shading:
    """The materials and the world of one export. It runs outside any render, so it may call operators."""

    def __init__(self, job: Job, prototypes: list[Prototype]) -> None:
        self._job, self._shop, self._footprint = job, Workshop(job), Footprint(job, prototypes)
        self._materials: dict[bpy.types.Material | None, Material] = {}
        self._plain_looks: dict[tuple[Material, str | None], tuple[Look, str | None]] = {}  # each with its UV map
        world = job.scene.world
        self._warn_of_world = sources.warner(self._shop, "world", world.name if world else "")
        self._world = sources.read(self._shop, world, self._warn_of_world) if world else {}
        self._atmosphere: list[pbrt.Statement] = []
        self._air = self._define_air()

    def dress(self, prototype: Prototype) -> list[Variant]:
        """Returns the looks of a prototype: one variant, unless they differ between its placements."""
        for original in prototype.materials:
            if original not in self._materials:
                self._materials[original] = materials.read(self._shop, original)
        slots = [self._materials[original] for original in prototype.materials]
        outputs = [(value, material) for material in slots for value in material.outputs]
        reads = {
            read: m.warn for value, m in outputs if value.varies & Varies.OBJECT for read in variants.reads_of(value)
        }
        placed = [
            (part, m.warn)
            for value, m in outputs
            if value.varies & Varies.WORLD
            for part in value.walk()
            if part.source & Varies.WORLD
        ]
        placed += [(m.volume, m.warn) for m in slots if m.volume.varies & Varies.SURFACE]
        groups = variants.sort(prototype.placements, reads, placed[0] if placed else None, self._shop)
        return [
            self._variant(prototype, [material.given(group.properties) for material in slots], group)
            for group in groups
        ]

    def _variant(self, prototype: Prototype, slots: list[Material], group: variants.Group) -> Variant:
        geometry = prototype.geometry
        canvas = None
        if isinstance(geometry, bpy.types.Mesh):
            canvas = Canvas(self._shop.baker, self._footprint, geometry, group.placements, len(slots))
        elif isinstance(geometry, Strands):
            geometry, slots = strands.shaded(geometry, slots, group.placements[0], self._shop.baker)
        painters = [
            Painter(self._shop, material.name, material.warn, canvas, slot) for slot, material in enumerate(slots)
        ]
        looks = [
            self._look(material, painter, canvas) if canvas is None or canvas.has_faces(slot) else Look(invisible=True)
            for slot, (material, painter) in enumerate(zip(slots, painters, strict=True))
        ]
        if canvas is None:
            return Variant(geometry, group.placements, looks)
        for slot, (look, painter) in enumerate(zip(looks, painters, strict=True)):
            _add_arrays(look, painter, canvas, slot)
            if not look.invisible and not slots[slot].displacement.is_constant:
                canvas.displace(slot, slots[slot].displacement, keeps_normals=not slots[slot].normal.is_constant)
        return Variant(canvas.finish(), group.placements, looks)

    def _look(self, material: Material, painter: Painter, canvas: Canvas | None) -> Look:
        """Returns a look without its arrays. One that needs no more of a mesh than a UV map serves other meshes too."""
        key = (material, attributes.rendered_uv_map(canvas.mesh) if canvas else None)
        if key in self._plain_looks:
            look, painter.uv_map = self._plain_looks[key]
            return replace(look)
        box = canvas.box() if canvas and material.volume != NO_SHADER else None
        look = materials.look(material, painter, box, self._air)
        if painter.is_plain and not material.volume.varies & Varies.SURFACE:
            self._plain_looks[key] = replace(look), painter.uv_map
        return look

    def _define_air(self) -> str | None:
        """Returns the name of the world's medium. It is defined apart from the rest, since the camera lies in it."""
        shader = rays.as_seen((self._world or {}).get("Volume", NO_SHADER), rays.CAMERA)
        name = volumes.medium(shader, Painter(self._shop, "air", self._warn_of_world, None, 0), None)
        if name:
            self._atmosphere = [self._shop.definitions.statements.pop(), pbrt.statement("MediumInterface", name, name)]
        return name

    def atmosphere(self) -> list[pbrt.Statement]:
        """Returns the statements that put the camera, and all that follows, in the world's volume."""
        return self._atmosphere

    def world(self) -> list[pbrt.Statement]:
        """Returns the lights of the world, and none if it is black."""
        if self._job.scene.world is None:
            return []
        plain = values.convert(values.color(*self._job.scene.world.color), "SHADER")
        shader = plain if self._world is None else self._world.get("Surface", NO_SHADER)
        return World(self._shop, self._warn_of_world, self._footprint.angle).lights(shader)

    def lamp(self, light: bpy.types.Light) -> tuple[Floats, bpy.types.ShaderNodeTexIES | None]:
        """Returns the colour that a lamp's nodes emit, and its IES node, whose strength is in that colour."""
        warn = sources.warner(self._shop, "lamp", light.name)
        outputs = sources.read(self._shop, light, warn)
        if outputs is None:
            return np.ones(3, dtype=np.float32), None
        shader = outputs.get("Surface", NO_SHADER)
        emission = self._shop.baker.folded(closures.separate(rays.as_seen(shader, rays.DIFFUSE)).emission)
        color = Painter(self._shop, light.name, warn, None, 0).mean(emission, "a lamp")
        return np.array(color.numbers, dtype=np.float32), next(
            (part.node for part in shader.walk() if part.kind == "TexIES"), None
        )

    def definitions(self) -> list[pbrt.Statement]:
        """Returns the textures, named materials and media that the looks so far refer to."""
        return self._shop.definitions.statements


def _add_arrays(look: Look, painter: Painter, canvas: Canvas, slot: int) -> None:
    """Gives a look what its textures need at the corners of the mesh that is exported."""

    def exported(at_corners: Floats | None) -> Floats | None:
        return canvas.spread(at_corners) if canvas.is_used and at_corners is not None else at_corners

    if painter.uv_map is not None:
        uvs = attributes.at_corners(canvas.mesh, painter.uv_map)
        look.uvs = exported(np.zeros((len(canvas.mesh.loops), 2), dtype=np.float32) if uvs is None else uvs[:, :2])
    if painter.color is not None:
        look.colors = exported(attributes.at_corners(canvas.mesh, painter.color))
    look.tangents = exported(painter.tangents) if painter.soup_tangents is None else painter.soup_tangents
    look.second_uvs = canvas.uvs(slot)
