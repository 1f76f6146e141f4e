"""Turns materials and the world into statements."""

from .. import pbrt
from ..job import Job
from ..model import Look, Prototype, Variant


class Shading:
    """The materials and the world of one export. It runs outside any render, so it may call operators."""

    def __init__(self, job: Job, prototypes: list[Prototype]) -> None:
        self.job = job

    def dress(self, prototype: Prototype) -> list[Variant]:
        """Returns the looks of a prototype: one variant, unless they differ between its placements."""
        looks = [
            Look([pbrt.statement("Material", "diffuse", parameters=[pbrt.rgb("reflectance", m.diffuse_color if m else [0.8] * 3)])])
            for m in prototype.materials
        ]
        return [Variant(prototype.geometry, prototype.placements, looks)]

    def world(self) -> list[pbrt.Statement]:
        """Returns the lights of the world, and none if it is black."""
        world = self.job.scene.world
        return [pbrt.statement("LightSource", "infinite", parameters=[pbrt.rgb("L", world.color)])] if world else []

    def definitions(self) -> list[pbrt.Statement]:
        """Returns the textures, named materials and media that the looks so far refer to."""
        return []
