"""Copies what Blender evaluates for a render, which only a render engine is shown."""

import bpy
import numpy as np

from .job import Job
from .model import Placement, Prototype


def take(job: Job) -> list[Prototype]:
    prototypes: dict[int, Prototype] = {}

    class Engine(bpy.types.RenderEngine):
        bl_idname = bl_label = "METROLIGHT_SNAPSHOT"

        def render(self, depsgraph: bpy.types.Depsgraph) -> None:
            for instance in depsgraph.object_instances:
                thing = instance.object
                if thing.type != "MESH" or not instance.show_self:
                    continue
                key = thing.data.as_pointer()
                if key not in prototypes:
                    materials = [slot.material and slot.material.original for slot in thing.material_slots]
                    prototypes[key] = Prototype(thing.name, bpy.data.meshes.new_from_object(thing), materials or [None])
                random_id = instance.random_id if instance.is_instance else None
                matrix = np.array(instance.matrix_world, dtype=np.float32)
                prototypes[key].placements.append(Placement(thing.original, matrix, random_id))

    bpy.utils.register_class(Engine)
    job.scene.render.engine = Engine.bl_idname
    bpy.ops.render.render()
    job.scene.render.engine = "CYCLES"
    return list(prototypes.values())
