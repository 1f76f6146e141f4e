"""Builds a still life, renders it with Cycles and exports it, for TestBlenderExport.

    blender --background --factory-startup --python blender_export.py -- FOLDER WIDTH HEIGHT

It writes cycles.exr and plain.glb, and draco.glb if this build of Blender has Draco.
"""

import math
import os
import sys

import bpy
import numpy

vars(numpy).setdefault("bool", bool)  # the exporter of Blender 3.4 needs a name that NumPy 1.24 dropped

folder, width, height = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene


def paint(colour, **inputs):
    """Gives the newest object a Principled BSDF, and returns its tree and its node."""
    material = bpy.data.materials.new("paint")
    material.use_nodes = True
    bpy.context.object.data.materials.append(material)
    node = material.node_tree.nodes["Principled BSDF"]
    node.inputs["Base Color"].default_value = (*colour, 1)
    for name, value in inputs.items():
        node.inputs[name].default_value = value
    return material.node_tree, node


def ball(x, y):
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.6, location=(x, y, 0.6))
    bpy.ops.object.shade_smooth()


# A floor with a picture of four colours, on its second set of texture coordinates.
bpy.ops.mesh.primitive_plane_add(size=7)
layer = bpy.context.object.data.uv_layers.new(name="turned")
for corner in layer.data:
    corner.uv = (corner.uv.y, 1 - corner.uv.x)
tree, node = paint((1, 1, 1), Roughness=0.5)
image = bpy.data.images.new("tiles", 2, 2)
image.pixels = [0.8, 0.4, 0.4, 1, 0.4, 0.8, 0.4, 1, 0.4, 0.4, 0.8, 1, 0.8, 0.8, 0.8, 1]
texture, coordinates = tree.nodes.new("ShaderNodeTexImage"), tree.nodes.new("ShaderNodeUVMap")
texture.image, texture.interpolation, coordinates.uv_map = image, "Closest", "turned"
tree.links.new(coordinates.outputs["UV"], texture.inputs["Vector"])
tree.links.new(texture.outputs["Color"], node.inputs["Base Color"])

ball(-1.4, 0)
paint((0.7, 0.2, 0.1), Roughness=0.5)
ball(1.4, 0)
paint((0.9, 0.65, 0.3), Roughness=0.4, Metallic=1)

# A cube that is coloured at its vertices. The exporter of Blender 3.4 would scramble colours at face corners.
bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 0.3, 0.51), rotation=(0, 0, 0.6))
mesh = bpy.context.object.data
colours = mesh.color_attributes.new("colours", "FLOAT_COLOR", "POINT")
for vertex in mesh.vertices:
    colours.data[vertex.index].color = (*(0.45 + 0.6 * x for x in vertex.co), 1)
mesh.color_attributes.active_color, mesh.color_attributes.render_color_index = colours, 0
tree, node = paint((1, 1, 1), Roughness=0.5)
attribute = tree.nodes.new("ShaderNodeVertexColor")
attribute.layer_name = "colours"
tree.links.new(attribute.outputs["Color"], node.inputs["Base Color"])

bpy.ops.object.light_add(type="SUN", rotation=(0.7, -0.4, 0))
bpy.context.object.data.energy, bpy.context.object.data.angle = 2, 0
bpy.ops.object.light_add(type="POINT", location=(2, -2, 3))
bpy.context.object.data.energy, bpy.context.object.data.shadow_soft_size = 50 * math.pi, 0
bpy.ops.object.camera_add(location=(0, -5, 3.6), rotation=(1, 0, 0))
scene.camera = bpy.context.object

scene.render.engine = "CYCLES"
scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.sample_clamp_indirect = 128, False, 0
scene.render.resolution_x, scene.render.resolution_y = int(width), int(height)
scene.render.image_settings.file_format = "OPEN_EXR"
scene.render.filepath = os.path.join(folder, "cycles.exr")
bpy.ops.render.render(write_still=True)


def export(name, **options):
    bpy.ops.export_scene.gltf(filepath=os.path.join(folder, name), export_cameras=True, export_lights=True, **options)


export("plain.glb")

from io_scene_gltf2.io.com import gltf2_io_draco_compression_extension as draco

if draco.dll_exists(quiet=True):
    export("draco.glb", export_draco_mesh_compression_enable=True)
