"""Saves a file of a million triangles, with normals and UVs, and of 10,000 instances.

blender -b --factory-startup -P large.py -- FILE.blend
"""

import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from kit import *  # noqa: E402, F403

start()
camera((0, -12, 6))
lamp("SUN", (-3, -4, 5), energy=3)
image = bpy.data.images.new("grid", 256, 256)
image.generated_type = "COLOR_GRID"
mapped = material("BsdfPrincipled", lambda tree: {0: node(tree, "ShaderNodeTexImage", image=image).outputs[0]})
waves = primitive("grid", mapped, smooth=True, size=10, x_subdivisions=1000, y_subdivisions=500)
waves.modifiers.new("waves", "WAVE")
bpy.ops.object.modifier_apply(modifier="waves")
field = primitive("grid", None, (0, 0, 1), size=10, x_subdivisions=99, y_subdivisions=99)
field.instance_type = "VERTS"
primitive("ico_sphere", matte(0.2, 0.5, 0.2), radius=0.04).parent = field
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])
