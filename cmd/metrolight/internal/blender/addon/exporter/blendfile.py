"""Opens a file, and chooses what is rendered of it."""

import os

import bpy

from . import drivers, simulations
from .job import Job, Refusal

# Cycles' limits on single kinds of bounce, with their defaults.
BOUNCE_LIMITS = {"diffuse": 4, "glossy": 4, "transmission": 12}


def read(path: str) -> None:
    """Opens a file with its scripts turned off."""
    saved: drivers.Saved = []
    bpy.app.handlers.load_post.append(bpy.app.handlers.persistent(lambda *_: saved.extend(drivers.saved_values())))
    try:
        bpy.ops.wm.open_mainfile(filepath=path, load_ui=False, use_scripts=False)
    except RuntimeError as error:
        # Blender's message repeats the path, and ends with the cause.
        cause = str(error).strip().splitlines()[0].replace(path, "").rpartition(": ")[2].strip(" '\"")
        raise Refusal(f"Blender {bpy.app.version_string} cannot open it ({cause})") from error
    if not hasattr(bpy.context.scene, "cycles"):
        raise Refusal("this Blender lacks Cycles, whose settings and baker are needed")
    bpy.context.view_layer.update()
    drivers.freeze_failed(saved)


def choose_scene(name: str | None) -> bpy.types.Scene:
    if name is not None:
        if name not in bpy.data.scenes:
            raise Refusal(f'there is no scene "{name}"')
        bpy.context.window_manager.windows[0].scene = bpy.data.scenes[name]
    return bpy.context.scene


def camera_names(scene: bpy.types.Scene) -> list[str]:
    return sorted(thing.name for thing in scene.objects if thing.type == "CAMERA")


def choose_frame_and_camera(scene: bpy.types.Scene, frame: int | None, camera: str | None) -> None:
    """Goes to a frame, at which a marker may change the camera, unless one is chosen by name or number."""
    names = camera_names(scene)
    if camera is not None:
        matches = [name for name in names if name == camera] or [
            name for number, name in enumerate(names, 1) if camera.lower() in (name.lower(), str(number))
        ]
        if not matches:
            choices = ", ".join(f'"{name}"' for name in names)
            raise Refusal(f'there is no camera "{camera}"' + (f": choose from {choices}" if names else " in the scene"))
        scene.camera = scene.objects[matches[0]]
        scene.timeline_markers.clear()
    scene.frame_set(scene.frame_current if frame is None else frame)
    scene.timeline_markers.clear()  # the camera must not change while the shutter is open
    if scene.camera is None or scene.camera.type != "CAMERA":
        scene.camera = scene.objects[names[0]] if names else None


def choose_view_layer(job: Job, name: str | None) -> bpy.types.ViewLayer:
    layers = job.scene.view_layers
    if name is not None:
        if name not in layers:
            raise Refusal(f'there is no view layer "{name}"')
        return layers[name]
    used = [layer for layer in layers if layer.use] or [layers[0]]
    if len(used) > 1:
        job.warn(f'of {len(used)} view layers, only "{used[0].name}" is rendered')
    if job.scene.render.use_compositing and _composites(job.scene):
        job.warn("the compositor's nodes are not applied, as they are when the add-on renders")
    return used[0]


def _composites(scene: bpy.types.Scene) -> bool:
    if hasattr(scene, "compositing_node_group"):
        tree = scene.compositing_node_group
    else:
        tree = scene.node_tree if scene.use_nodes else None
    plain = {"R_LAYERS", "COMPOSITE", "GROUP_OUTPUT", "VIEWER", "REROUTE", "FRAME"}
    return tree is not None and any(node.type not in plain and not node.mute for node in tree.nodes)


def note_sources(job: Job) -> None:
    """Notes every file that this one names, and warns of what Blender could not load or may not run."""
    for path in bpy.utils.blend_paths(absolute=True, packed=False):
        if path and path != "<builtin>":
            job.depend_on(path)
    caches = job.depend_on("//blendcache_" + os.path.splitext(os.path.basename(bpy.data.filepath))[0])
    for library in bpy.data.libraries:
        if not library.packed_file and not job.depend_on(library.filepath).exists():
            job.warn(f'the library "{library.filepath}" is missing, so what is linked from it is left out')
        elif lost := [block.name for block in library.users_id if block.is_missing]:
            job.warn(f'the library "{library.filepath}" no longer has "{lost[0]}", which is left out')
    on_disk = [
        cache for cache in simulations.point_caches(job.scene) if cache.use_disk_cache and not cache.use_external
    ]
    if on_disk and not caches.is_dir():
        job.warn("the folder that holds its simulations is not found, so they are at rest")
    if bpy.data.version[:2] > bpy.app.version[:2]:
        major, minor = bpy.data.version[:2]
        job.warn(f"it was saved by Blender {major}.{minor}, so Blender {bpy.app.version_string} may lose some of it")
    if bpy.app.autoexec_fail:
        job.warn(
            f"its scripts are not run, and Python drivers keep their saved values ({bpy.app.autoexec_fail_message})"
        )


def warn_of_settings(job: Job) -> None:
    """Warns of the render settings that change Cycles' picture, and not ours."""
    render, cycles = job.scene.render, job.scene.cycles
    if render.use_freestyle and not job.for_addon:
        job.warn("Freestyle's lines are not drawn")
    if render.use_multiview:
        job.warn("stereoscopy is not supported, so every view is the camera's own")
    if not (cycles.caustics_reflective and cycles.caustics_refractive):
        job.warn("caustics are rendered, though they are turned off for Cycles")
    if render.use_motion_blur and cycles.rolling_shutter_type != "NONE":
        job.warn("the shutter does not roll")
    if cycles.use_fast_gi:
        job.warn("all bounces are traced, in place of Cycles' Fast GI Approximation")
    if render.film_transparent and cycles.film_transparent_glass:
        job.warn("glass stays opaque on the transparent film, and shows the world")
    for kind, default in BOUNCE_LIMITS.items():
        if (limit := getattr(cycles, kind + "_bounces")) < min(default, cycles.max_bounces):
            job.warn(f"the limit of {limit} {kind} bounces is not kept; only the total of {cycles.max_bounces} is")
