"""Saves scenes that mix features, each with Cycles' picture of it.

blender -b --factory-startup -P scenes.py -- FOLDER [NAME...]
"""

import math
import sys
from pathlib import Path

import bpy
import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from kit import *  # noqa: E402, F403

FOLDER = Path(sys.argv[sys.argv.index("--") + 1]).resolve()
RED, GREEN, BLUE = (0.7, 0.2, 0.15), (0.2, 0.6, 0.2), (0.15, 0.25, 0.7)

# Brighter towards 90 degrees than towards 270, and towards 0 than towards 180.
LOPSIDED_IES = """IESNA:LM-63-2002
TILT=NONE
1 1000 1 5 5 1 2 0 0 0
1 1 10
0 30 60 90 180
0 90 180 270 360
50 120 90 10 0  50 60 40 10 0  50 20 10 10 0  50 30 20 10 0  50 120 90 10 0
"""


def daylight():
    floor()
    sky(0.4, 0.45, 0.5)
    lamp("SUN", (-3, -4, 5), energy=2, angle=0.1)


def evaluated():
    """What is rendered is not what is stored, nor what the viewport shows."""
    daylight()
    camera()
    ball = primitive("cube", matte(*RED), (-1.5, 0, 0.5), smooth=True, size=1.2)
    assign(ball.modifiers.new("round", "SUBSURF"), levels=0, render_levels=3)
    ball.modifiers.new("row", "ARRAY").show_render = False
    primitive("cube", matte(*BLUE), (0, -2, 1)).hide_render = True
    cone = primitive("cone", matte(*GREEN), (1.5, 1, 0.5), radius1=0.6, depth=1, vertices=8)
    cone.data.materials.append(matte(*BLUE))
    cone.data.polygons.foreach_set("material_index", [i % 2 for i in range(len(cone.data.polygons))])
    cone.hide_viewport = True
    text = assign(bpy.data.curves.new("text", "FONT"), body="Mg", extrude=0.1, size=1.2)
    text.materials.append(matte(*BLUE))
    add(text, location=(-0.6, 0, 0.4), rotation_euler=(math.pi / 2, 0, 0))
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.5, location=(1.2, -1, 0.15))
    assign(bpy.context.object.data, bevel_depth=0.15).materials.append(matte(*RED))
    bpy.ops.object.metaball_add(radius=0.7, location=(-0.3, 1, 1.6))
    bpy.context.object.data.materials.append(matte(*GREEN))
    tile = primitive("plane", matte(0.8, 0.8, 0.8), (-0.7, -1.4, 0.02), smooth=True, size=1)
    tile.data.normals_split_custom_set_from_vertices([(x, 0, 1) for x in (-0.5, 0.5, -0.5, 0.5)])
    primitive("cube", matte(*GREEN), (0.3, -1.6, 0.3), size=0.6).scale = (0, 0, 0)


def instanced():
    """Instances of every origin, one of them from a library, and some that the camera does not see."""
    kit = bpy.data.collections.new("kit")
    move_to(primitive("monkey", matte(*RED), (0, 0, 0.4), size=0.8), kit)
    lamp("POINT", (0, -0.6, 0.6), collection=kit, energy=4, shadow_soft_size=0.05)
    bpy.data.libraries.write(str(FOLDER / "kit.library"), {kit})
    scene = start()
    daylight()
    camera()
    with bpy.data.libraries.load(str(FOLDER / "kit.library"), link=True) as (_, wanted):
        wanted.collections = ["kit"]
    for x, scale, seen in ((-1.6, 1, True), (-0.5, -1.3, True), (0.6, 1, False)):
        empty = add(None, location=(x, -0.5, 0), scale=(scale, 1, 1), rotation_euler=(0, 0, 0.5), visible_camera=seen)
        assign(empty, instance_type="COLLECTION", instance_collection=wanted.collections[0])

    def scatter(tree, points):
        cube = node(tree, "GeometryNodeMeshCube", {"Size": (0.25, 0.25, 0.8)})
        blue = node(tree, "GeometryNodeSetMaterial", {"Geometry": cube.outputs[0], "Material": matte(*BLUE)})
        return node(tree, "GeometryNodeInstanceOnPoints", {"Points": points, "Instance": blue.outputs[0]}).outputs[0]

    geometry_nodes(primitive("grid", None, (0, 2, 0.4), size=2.5, x_subdivisions=3, y_subdivisions=1), scatter)
    ring = primitive("circle", None, (1.5, -0.5, 0.2), vertices=5, radius=0.5)
    ring.instance_type = "VERTS"
    primitive("ico_sphere", matte(*GREEN), radius=0.2).parent = ring
    offstage = bpy.data.collections.new("offstage")
    scene.collection.children.link(offstage)
    move_to(primitive("cube", matte(*GREEN), (-0.5, -2, 0.8), size=0.6), offstage)
    bpy.context.view_layer.layer_collection.children["offstage"].indirect_only = True


def strands():
    """Hair of both kinds, and a point cloud."""
    daylight()
    camera()
    bpy.context.scene.cycles_curves.shape = "THICK"
    curves = bpy.data.hair_curves.new("grass")
    curves.add_curves([4] * 7)
    points = [(x / 5 + 0.2 * math.sin(2 * z + x), 0, z / 2) for x in range(7) for z in range(4)]
    curves.attributes["position"].data.foreach_set("vector", np.ravel(points))
    curves.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.03, 0.08, 0.04, 0.01] * 7)
    curves.materials.append(matte(*GREEN))
    add(curves, location=(-2, 0, 0))
    head = primitive("ico_sphere", matte(*BLUE), (0.2, 0, 0.9), radius=0.25)
    head.data.materials.append(matte(*RED))
    settings = head.modifiers.new("fur", "PARTICLE_SYSTEM").particle_system.settings
    assign(settings, type="HAIR", count=20, hair_length=0.5, radius_scale=0.1, material=2, shape=0.3)
    assign(settings, child_type="INTERPOLATED", rendered_child_count=2)
    head.rotation_euler, head.scale = (0.4, 0, 0), (1.1, 1.1, 1.1)

    def dots(tree, mesh):
        cloud = node(tree, "GeometryNodeMeshToPoints", {"Mesh": mesh, "Radius": 0.17})
        return node(tree, "GeometryNodeSetMaterial", {0: cloud.outputs[0], "Material": matte(*RED)}).outputs[0]

    geometry_nodes(primitive("cube", None, (1.5, 0, 0.6), size=0.6), dots)


def shaped_lamps():
    """Lamps whose transforms and nodes shape their light."""
    floor()
    camera((0, -5, 7), (0, 0, 0), lens=35)
    spot = lamp("SPOT", (-2, 1, 2), (-2, 1.2, 0), energy=100, spot_size=0.8, spot_blend=0.4, color=RED)
    spot.scale = (1.6, 0.8, 1.2)
    oval = lamp("AREA", (2, 1.5, 1), (2, 0.8, 0), energy=8, shape="ELLIPSE", size=1, size_y=0.4, spread=1.2)
    assign(oval, scale=(1.5, -1, 1), visible_camera=True)
    fitting = lamp("POINT", (0, -1.5, 1), energy=10, shadow_soft_size=0.01, use_nodes=True)
    fitting.rotation_euler = (0, 0, 0.3)
    text = bpy.data.texts.new("lopsided.ies")
    text.write(LOPSIDED_IES)
    tree = fitting.data.node_tree
    tree.links.new(
        node(tree, "ShaderNodeTexIES", {"Strength": 0.7}, ies=text).outputs[0], tree.nodes["Emission"].inputs[1]
    )


def props():
    daylight()
    return [
        primitive("cube", matte(*color), location, size=0.8)
        for color, location in ((RED, (-1, -2, 0.41)), (GREEN, (0.3, 0, 0.41)), (BLUE, (1.2, 3, 0.41)))
    ]


def view_camera():
    """A marker's camera, with a shift, clipping and a focus, on part of a film whose pixels are not square."""
    scene, cubes = bpy.context.scene, props()
    chosen = camera(sensor_fit="VERTICAL", sensor_height=30, shift_x=0.1, shift_y=-0.08, clip_start=4.3, clip_end=9.5)
    chosen.scale = (2, 2, 2)
    assign(chosen.data.dof, use_dof=True, focus_object=cubes[1], aperture_fstop=0.15)
    for frame, thing in ((5, chosen), (1, camera((5, 0, 1), name="Side"))):
        scene.timeline_markers.new("cut", frame=frame).camera = thing
    scene.frame_current = 7
    assign(scene.render, resolution_x=160, resolution_y=96, resolution_percentage=50, pixel_aspect_y=1.3)
    assign(scene.render, use_border=True, use_crop_to_border=True, border_min_x=0.11, border_max_y=0.93)
    assign(scene.cycles, pixel_filter_type="BLACKMAN_HARRIS", filter_width=5, film_exposure=1.5, max_bounces=0)


def panorama():
    props()
    view = camera((0, -1.2, 1), (1, 3, 1.5), type="PANO", panorama_type="EQUIRECTANGULAR")
    assign(view.data, longitude_max=1.5, latitude_max=0.6)


def moving():
    """The camera, an object and instances move, while the shutter opens at the frame."""
    scene, cubes = bpy.context.scene, props()
    animate(camera(), "location", {1: (-0.5, -6, 2.5), 5: (0.5, -6, 2.5)})
    animate(cubes[0], "rotation_euler", {1: (0, 0, 0), 5: (0, 0, 3)})
    ring = primitive("circle", None, vertices=3, radius=0.7)
    ring.instance_type = "VERTS"
    primitive("cube", matte(*RED), size=0.4).parent = ring
    animate(ring, "location", {1: (1, 0, 0.5), 5: (1, 0, 2.5)})
    scene.frame_current = 2
    assign(scene.render, use_motion_blur=True, motion_blur_shutter=1, motion_blur_position="START")


def still_life():
    """Procedural textures on instances and on text, behind mirrored glass, under a glowing mesh."""
    floor()
    sky(0.3, 0.3, 0.35)
    camera(type="ORTHO", ortho_scale=4.5, shift_y=0.05)

    def checks(tree):
        checker = node(tree, "ShaderNodeTexChecker", {"Scale": 3.1, "Color1": (*RED, 1), "Color2": (0.8, 0.8, 0.7, 1)})
        return {"Base Color": checker.outputs[0], "Roughness": 0.4}

    checked = material("BsdfPrincipled", checks)
    ball = primitive("uv_sphere", checked, (-1.3, 0.5, 0.6), smooth=True, radius=0.6)
    add(ball.data, location=(0, 1, 0.4), scale=(1, 1, 0.6), rotation_euler=(0, 0, 1))
    text = assign(bpy.data.curves.new("text", "FONT"), body="O", extrude=0.1, offset=0.06, size=1.8)
    text.materials.append(checked)
    add(text, location=(0.7, 1, 0.1), rotation_euler=(math.pi / 2, 0, 0))
    glass = primitive("cube", material("BsdfGlass", {"Roughness": 0, "IOR": 1.5}), (-0.7, -1, 0.52), size=1)
    add(glass.data, location=(0.9, -1, 0.42), scale=(-0.8, 0.8, 0.8), rotation_euler=(0, 0, 0.6))
    primitive("plane", material("Emission", {"Strength": 3}), (0, -1, 3.5), size=3)


SCENES = [evaluated, instanced, strands, shaped_lamps, view_camera, panorama, moving, still_life]

(FOLDER / "reference").mkdir(parents=True, exist_ok=True)
names = sys.argv[sys.argv.index("--") + 2 :]
for build in SCENES:
    if not names or build.__name__ in names:
        start()
        build()
        bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / f"{build.__name__}.blend"), relative_remap=True)
        render_to_pfm(FOLDER / "reference" / f"{build.__name__}.pfm", samples=256)
