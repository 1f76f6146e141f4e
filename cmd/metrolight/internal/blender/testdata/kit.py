"""Short ways to build a scene in Blender, and to have Cycles render it."""

import re

import bpy
import numpy as np
from mathutils import Vector


def start(width=64, height=48):
    """Empties the file, and sets Cycles to converge to the true picture."""
    bpy.ops.wm.read_homefile(use_empty=True, load_ui=False)
    bpy.context.preferences.filepaths.save_version = 0
    scene = bpy.context.scene
    render, cycles = scene.render, scene.cycles
    render.engine, render.resolution_x, render.resolution_y = "CYCLES", width, height
    cycles.pixel_filter_type, cycles.use_denoising, cycles.use_adaptive_sampling = "BOX", False, False
    cycles.sample_clamp_indirect = cycles.blur_glossy = cycles.light_sampling_threshold = 0
    cycles.diffuse_bounces = cycles.glossy_bounces = cycles.volume_bounces = cycles.max_bounces
    return scene


def assign(target, **values):
    for name, value in values.items():
        setattr(target, name, value)
    return target


def add(data, name="thing", collection=None, **values):
    thing = assign(bpy.data.objects.new(name, data), **values)
    (collection or bpy.context.scene.collection).objects.link(thing)
    return thing


def aim(thing, target):
    thing.rotation_euler = (Vector(target) - thing.location).to_track_quat("-Z", "Y").to_euler()
    return thing


def camera(location=(0, -6, 2.5), target=(0, 0, 0.5), name="Camera", **values):
    thing = aim(add(assign(bpy.data.cameras.new(name), **values), name, location=location), target)
    bpy.context.scene.camera = thing
    return thing


def lamp(kind, location, target=(0, 0, 0), collection=None, **values):
    data = bpy.data.lights.new("lamp", kind)
    return aim(add(assign(data, **values), "lamp", collection, location=location), target)


def sky(*color):
    world = bpy.context.scene.world = bpy.data.worlds.new("sky")
    world.use_nodes = True
    world.node_tree.nodes["Background"].inputs[0].default_value = (*color, 1)
    return world


def node(tree, kind, inputs=None, **values):
    """Adds a node. Each of its inputs is a value, or a socket to link."""
    made = assign(tree.nodes.new(kind), **values)
    for name, value in (inputs or {}).items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, made.inputs[name])
        else:
            made.inputs[name].default_value = value
    return made


def material(shader, inputs):
    """Returns a material of one shader, whose inputs may be given by a function of its tree."""
    made = assign(bpy.data.materials.new(shader), use_nodes=True)
    tree = made.node_tree
    tree.nodes.clear()
    surface = node(tree, "ShaderNode" + shader, inputs(tree) if callable(inputs) else inputs)
    node(tree, "ShaderNodeOutputMaterial", {"Surface": surface.outputs[0]})
    return made


def matte(*color):
    return material("BsdfDiffuse", {"Color": (*color, 1)})


def primitive(kind, look, location=(0, 0, 0), smooth=False, **options):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(location=location, **options)
    thing = bpy.context.object
    thing.data.materials.append(look)
    if smooth:
        thing.data.shade_smooth()
    return thing


def floor():
    return primitive("plane", matte(0.5, 0.5, 0.5), size=12)


def move_to(thing, collection):
    thing.users_collection[0].objects.unlink(thing)
    collection.objects.link(thing)
    return thing


def animate(thing, name, keys):
    for frame, value in keys.items():
        setattr(thing, name, value)
        thing.keyframe_insert(name, frame=frame)


def geometry_nodes(thing, build):
    """Gives an object a modifier, whose output build makes of its tree and its input."""
    tree = bpy.data.node_groups.new("nodes", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    node(tree, "NodeGroupOutput", {0: build(tree, node(tree, "NodeGroupInput").outputs[0])})
    thing.modifiers.new("nodes", "NODES").node_group = tree


def render_channels(exr, file_format="OPEN_EXR"):
    """Renders by way of an uncompressed EXR, and returns its channels by name, with the top row first."""
    render = bpy.context.scene.render
    assign(render.image_settings, file_format=file_format, color_depth="32", exr_codec="NONE")
    render.filepath = str(exr)
    bpy.ops.render.render(write_still=True)
    data = exr.read_bytes()
    exr.unlink()
    listing = data.partition(b"chlist\0")[2]
    names = re.findall(rb"(?s)([^\0]+)\0.{16}", listing[4 : 4 + int.from_bytes(listing[:4], "little")])
    left, top, right, bottom = np.frombuffer(data.partition(b"dataWindow\0box2i\0")[2], "<i4", 4, offset=4)
    row = np.dtype([("header", "<i4", 2), ("values", "<f4", (len(names), right - left + 1))])
    rows = np.frombuffer(data[-row.itemsize * (bottom - top + 1) :], row)["values"]
    return {name.decode(): rows[:, i] for i, name in enumerate(names)}


def render_to_pfm(path, samples):
    bpy.context.scene.cycles.samples = samples
    channels = render_channels(path.with_suffix(".exr"))
    pixels = np.dstack([channels[name] for name in "RGB"])[::-1]
    path.write_bytes(b"PF\n%d %d\n-1\n" % pixels.shape[1::-1] + pixels.tobytes())
