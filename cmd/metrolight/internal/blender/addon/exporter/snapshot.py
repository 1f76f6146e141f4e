"""Copies what Blender evaluates for a render, which only a render engine is shown."""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field

import bpy
import numpy as np
from mathutils import Matrix

from . import arrays, hair, lamps, lightgroups, view, visibility
from .job import Job, Refusal
from .lamps import Lamp
from .model import Floats, Placement, Points, Prototype, Strands

ENGINE = "METROLIGHT_SNAPSHOT"
DEFAULT_POINT_RADIUS = 0.01


@dataclass
class Snapshot:
    prototypes: list[Prototype] = field(default_factory=list)
    lamps: list[Lamp] = field(default_factory=list)
    camera: view.Camera | None = None
    world_light_group: str = ""


def take(job: Job, layer: bpy.types.ViewLayer) -> Snapshot:
    """Returns the scene as it is in the middle of the shutter's time, with where things are at its ends."""
    scene = job.scene
    collector = _Collector(job, layer)

    def collect(engine: bpy.types.RenderEngine, depsgraph: bpy.types.Depsgraph) -> None:
        if not (scene.render.use_motion_blur and layer.use_motion_blur) or scene.render.motion_blur_shutter == 0:
            collector.collect(depsgraph)
            return
        frame, shutter = scene.frame_current + scene.frame_subframe, scene.render.motion_blur_shutter
        start = frame - shutter * {"START": 0, "CENTER": 0.5, "END": 1}[scene.render.motion_blur_position]
        for time in (start, start + shutter):
            engine.frame_set(math.floor(time), time % 1)
            collector.note_pose(depsgraph)
        engine.frame_set(math.floor(start + shutter / 2), (start + shutter / 2) % 1)
        collector.collect(depsgraph)

    _render(scene, layer, collect)
    scene.world = (layer.world_override or scene.world) if layer.use_sky else None
    collector.snapshot.world_light_group = lightgroups.of(job, layer, scene.world)
    return collector.snapshot


def _render(
    scene: bpy.types.Scene,
    layer: bpy.types.ViewLayer,
    collect: Callable[[bpy.types.RenderEngine, bpy.types.Depsgraph], None],
) -> None:
    """Renders one layer with an engine that only calls collect, and with nothing that writes files or runs scripts."""
    outcomes: list[Exception | None] = []

    class Engine(bpy.types.RenderEngine):
        bl_idname = bl_label = ENGINE

        def render(self, depsgraph: bpy.types.Depsgraph) -> None:
            try:
                collect(self, depsgraph)
                outcomes.append(None)
            except Exception as error:  # Blender would print it, and go on
                outcomes.append(error)

    render = scene.render
    render.use_compositing = render.use_sequencer = render.use_freestyle = render.use_multiview = False
    render.use_single_layer = render.use_stamp = scene.cycles.shading_system = False
    for other in scene.view_layers:
        other.use = other == layer
    camera, border, percentage = scene.camera, render.use_border, render.resolution_percentage
    if camera is None:
        scene.camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    render.use_border = False
    render.resolution_percentage = math.ceil(100 / min(render.resolution_x, render.resolution_y))
    bpy.utils.register_class(Engine)
    render.engine = ENGINE
    try:
        bpy.ops.render.render(scene=scene.name)
    except RuntimeError as error:
        raise Refusal(f"Blender cannot render it ({str(error).strip()})") from error
    render.engine = "CYCLES"
    bpy.utils.unregister_class(Engine)
    scene.camera, render.use_border, render.resolution_percentage = camera, border, percentage
    if not outcomes:
        raise Refusal("Blender did not evaluate the scene")
    if outcomes[0]:
        raise outcomes[0]


@dataclass
class _Pose:
    """Where things are at one end of the shutter's time."""

    camera: Floats
    matrices: dict[Hashable, Floats] = field(default_factory=dict)
    outlines: dict[Hashable, Floats] = field(default_factory=dict)  # a few points of each object's mesh


class _Collector:
    """Gathers a snapshot. Nothing that it keeps may point into the evaluated scene, which does not last."""

    def __init__(self, job: Job, layer: bpy.types.ViewLayer) -> None:
        self.job = job
        self.layer = layer
        self.snapshot = Snapshot()
        self._has_camera = job.scene.camera is not None
        self._poses: list[_Pose] = []
        self._prototypes: dict[Hashable, Prototype] = {}
        self._visibility = visibility.Judge(job, layer)

    def note_pose(self, depsgraph: bpy.types.Depsgraph) -> None:
        pose = _Pose(_matrix(depsgraph.scene_eval.camera.matrix_world))
        for instance in depsgraph.object_instances:
            thing = instance.object
            if not (instance.parent or thing).cycles.use_motion_blur:
                continue
            pose.matrices[_identity(instance)] = _matrix(instance.matrix_world)
            if thing.type == "MESH" and thing.cycles.use_deform_motion and thing.name not in pose.outlines:
                positions = arrays.positions(thing.data)
                pose.outlines[thing.name] = positions[:: len(positions) // 1000 + 1].copy()
        self._poses.append(pose)

    def collect(self, depsgraph: bpy.types.Depsgraph) -> None:
        for instance in depsgraph.object_instances:
            thing = instance.object
            if thing.type == "VOLUME":
                self.job.warn(f'the volume object "{thing.name}" is not supported, and is left out')
            elif thing.type in ("GPENCIL", "GREASEPENCIL") and not self.job.for_addon:
                self.job.warn(f'the Grease Pencil object "{thing.name}" is left out')
            elif thing.type == "LIGHT":
                placement = self._place(instance)
                if placement and (lamp := lamps.read(self.job, thing.data, placement)):
                    self.snapshot.lamps.append(lamp)
            elif (prototypes := list(self._prototypes_of(instance))) and (placement := self._place(instance)):
                for prototype in prototypes:
                    prototype.placements.append(placement)
        self.snapshot.prototypes = [prototype for prototype in self._prototypes.values() if prototype.placements]
        if self._has_camera:
            motion = _motion([pose.camera for pose in self._poses])
            self.snapshot.camera = view.read_camera(self.job, depsgraph.scene_eval.camera, motion)
        if self._poses:
            self._warn_of_deformation(*self._poses)

    def _place(self, instance: bpy.types.DepsgraphObjectInstance) -> Placement | None:
        """Returns None for what nothing can see."""
        seen = self._visibility.of(instance)
        if seen is visibility.Seen.NEVER:
            return None
        placement = Placement(
            owner=instance.object.original,
            matrix=_matrix(instance.matrix_world),
            random_id=instance.random_id if instance.is_instance else None,
            visible_to_camera=seen is visibility.Seen.ALWAYS,
            light_group=lightgroups.of(self.job, self.layer, instance.object, instance.parent),
        )
        if self._poses:
            identity = _identity(instance)
            placement.motion = _motion([pose.matrices[identity] for pose in self._poses if identity in pose.matrices])
        return placement

    def _prototypes_of(self, instance: bpy.types.DepsgraphObjectInstance) -> Iterator[Prototype]:
        """Yields an object's own geometry and its hair. Text, curves and metaballs come again as meshes."""
        thing = instance.object
        if thing.type not in ("MESH", "CURVES", "POINTCLOUD"):
            return
        override = self.layer.material_override
        materials = [override or (slot.material and slot.material.original) for slot in thing.material_slots]
        materials = materials or [override]
        if instance.show_self and (self.layer.use_strand if thing.type == "CURVES" else self.layer.use_solid):
            key: Hashable = (thing.data.as_pointer(), *materials)
            if key not in self._prototypes:
                self._prototypes[key] = Prototype(thing.name, self._copy_geometry(thing), materials)
            yield self._prototypes[key]
        if instance.show_particles and self.layer.use_strand:
            for modifier in hair.particle_modifiers(thing):
                key = (thing.original, modifier.name)
                if key not in self._prototypes:
                    emitter = instance.instance_object if instance.is_instance else thing
                    self._prototypes[key] = Prototype(thing.name, hair.of_particles(emitter, modifier), materials)
                yield self._prototypes[key]

    def _copy_geometry(self, thing: bpy.types.Object) -> bpy.types.Mesh | Strands | Points:
        if thing.type == "CURVES":
            return hair.of_curves(thing.data)
        if thing.type == "POINTCLOUD":
            return Points(arrays.positions(thing.data), arrays.radii(thing.data, DEFAULT_POINT_RADIUS))
        if (
            getattr(self.job.scene.cycles, "feature_set", "") == "EXPERIMENTAL"
            and thing.cycles.use_adaptive_subdivision
        ):
            self.job.warn(f'"{thing.name}" is subdivided to the levels of its modifier, and not adaptively')
        return bpy.data.meshes.new_from_object(thing)

    def _warn_of_deformation(self, start: _Pose, end: _Pose) -> None:
        for name, outline in start.outlines.items():
            if not np.array_equal(outline, end.outlines.get(name, outline)):
                self.job.warn(f'"{name}" changes shape while the shutter is open, but only its motion as a whole blurs')


def _matrix(matrix: Matrix) -> Floats:
    return np.array(matrix, dtype=np.float32)


def _identity(instance: bpy.types.DepsgraphObjectInstance) -> Hashable:
    """Returns what an instance is known by at every time."""
    if instance.is_instance:
        return (instance.parent.name_full, instance.object.name_full, *instance.persistent_id)
    return str(instance.object.name_full)


def _motion(matrices: list[Floats]) -> tuple[Floats, Floats] | None:
    return (matrices[0], matrices[1]) if len(matrices) == 2 and not np.array_equal(matrices[0], matrices[1]) else None
