"""Saves the files for the tests of animation, in the folder that is given. Their things are seen as silhouettes."""

import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from kit import *  # noqa: E402, F403

folder = Path(sys.argv[-1])

# One thing changes on the way to each frame after the first.
scene = start()
scene.frame_end = 5
assign(scene.cycles, pixel_filter_type="GAUSSIAN", filter_width=2)  # as a glTF model has
grey = material("BsdfPrincipled", {})

node_that_moves = primitive("cube", grey, size=0.8)
animate(node_that_moves, "location", {1: (-1.5, 0, 1.2), 2: (-1.3, 0, 0)})

skin = primitive("cylinder", grey, (0, 0, 0.7), radius=0.25, depth=1.6)
rig = add(bpy.data.armatures.new("rig"), "rig")
bpy.context.view_layer.objects.active = rig
bpy.ops.object.mode_set(mode="EDIT")
assign(rig.data.edit_bones.new("base"), head=(0, 0, -0.1), tail=(0, 0, 0.7))
assign(rig.data.edit_bones.new("tip"), head=(0, 0, 0.7), tail=(0, 0, 1.5), parent=rig.data.edit_bones["base"])
bpy.ops.object.mode_set(mode="OBJECT")
for bone, is_upper in (("base", False), ("tip", True)):
    vertices = [vertex.index for vertex in skin.data.vertices if (vertex.co.z > 0) == is_upper]
    skin.vertex_groups.new(name=bone).add(vertices, 1, "REPLACE")
skin.parent = skin.modifiers.new("rig", "ARMATURE").object = rig
animate(assign(rig.pose.bones["tip"], rotation_mode="XYZ"), "rotation_euler", {2: (0, 0, 0), 3: (0, 0, 1)})

swelling = primitive("ico_sphere", grey, (1.4, 0, 0.3), radius=0.3)
swelling.shape_key_add()
key = swelling.shape_key_add()
for point in key.data:
    point.co *= 2
animate(key, "value", {3: 0, 4: 1})

animate(camera(), "location", {4: (0, -6, 2.5), 5: (0.4, -6, 2.5)})
scene.frame_set(1)
bpy.ops.wm.save_as_mainfile(filepath=str(folder / "moving.blend"))
bpy.ops.export_scene.gltf(filepath=str(folder / "moving.glb"), export_cameras=True)

start()
primitive("cube", matte(0.5, 0.5, 0.5), (0, 0, 0.5), size=1)
bpy.ops.rigidbody.object_add()
camera()
bpy.ops.wm.save_as_mainfile(filepath=str(folder / "falling.blend"))
