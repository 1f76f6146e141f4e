"""Simulations, whose state at a frame depends on the frames before it."""

import bpy


def point_caches(scene: bpy.types.Scene) -> list[bpy.types.PointCache]:
    """Returns those of rigid bodies, cloth, soft bodies and particles that move."""
    owners = [scene.rigidbody_world]
    for thing in scene.objects:
        owners += thing.modifiers
        owners += [each for each in thing.particle_systems if each.settings.type != "HAIR" or each.use_hair_dynamics]
    return [owner.point_cache for owner in owners if hasattr(owner, "point_cache")]


def replay(scene: bpy.types.Scene, frame: int) -> None:
    """Runs the simulations that are not baked up to a frame, as Blender does on its way through an animation."""
    kinds = {node.bl_idname for tree in bpy.data.node_groups for node in tree.nodes}
    if "GeometryNodeSimulationOutput" in kinds or not all(cache.is_baked for cache in point_caches(scene)):
        for earlier in range(scene.frame_start, frame):
            scene.frame_set(earlier)
