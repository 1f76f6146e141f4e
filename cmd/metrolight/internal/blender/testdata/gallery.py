"""Builds the gallery's caustic scene, and renders it with Metrolight and with Cycles for the same time.

    blender -b --factory-startup -P gallery.py -- METROLIGHT PICTURE.jpg SECONDS [WIDTH]

The picture has Metrolight's on the left. Neither is denoised or clamped, and both go through Blender's AgX.
The scene is saved beside it. Metrolight's time includes its export; Cycles' leaves out its loading.
"""

import math
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from kit import *  # noqa: E402, F403


def lathe(profile, look, location, flutes=0, twist=0, sides=192):
    """Turns a profile of (radius, height, depth of the flutes) about the vertical."""
    radius, height, depth = np.array(profile).T[:, :, None]
    angle = np.linspace(0, 2 * math.pi, sides, endpoint=False)
    radius = radius + depth * np.cos(flutes * (angle + twist * height))
    points = np.dstack([radius * np.cos(angle), radius * np.sin(angle), height + 0 * angle]).reshape(-1, 3)
    faces = [
        (row + i, row + (i + 1) % sides, row + sides + (i + 1) % sides, row + sides + i)
        for row in range(0, len(points) - sides, sides)
        for i in range(sides)
    ]
    mesh = bpy.data.meshes.new("turned")
    mesh.from_pydata(points.tolist(), [], faces)
    mesh.shade_smooth()
    mesh.set_sharp_from_angle(angle=0.7)
    mesh.materials.append(look)
    thing = add(mesh, "turned", location=location)
    thing.modifiers.new("close", "WELD").merge_threshold = 1e-5
    return thing


def glass(color=(1, 1, 1), index=1.5):
    return material("BsdfGlass", {"Color": (*color, 1), "Roughness": 0, "IOR": index})


def build(width):
    scene = start(width, width * 3 // 4)
    scene.cycles.pixel_filter_type = "BLACKMAN_HARRIS"
    assign(scene.view_settings, view_transform="AgX", look="AgX - Medium High Contrast")
    primitive("plane", matte(0.55, 0.52, 0.48), size=40)
    sky(0.10, 0.14, 0.22)
    lamp(
        "SPOT",
        (-6, 5.5, 5.6),
        (0.2, 0, 0),
        energy=4200,
        color=(1, 0.86, 0.68),
        spot_blend=1,
        spot_size=0.95,
        shadow_soft_size=0.03,
    )
    view = camera((0.5, -5.6, 5.8), (0.1, 0, 0.3), lens=52)
    assign(view.data.dof, use_dof=True, focus_distance=8, aperture_fstop=1.4)

    heights = np.linspace(0.002, 1.5, 60)
    outside = [(0.46 + 0.2 * math.sin(1.5 * z), z, 0.012 * min(1, 6 * (1.5 - z))) for z in heights]
    inside = [(r - 0.05, z, 0) for r, z, _ in outside[:8:-1]]
    lathe([(0, 0.002, 0), *outside, *inside, (0, inside[-1][1], 0)], glass(), (-0.9, 0.9, 0), flutes=10, twist=0.5)
    gold = material("BsdfAnisotropic", {"Color": (1, 0.72, 0.3, 1), "Roughness": 0})
    band = [(0.66, 0, 0), (0.66, 0.3, 0), (0.62, 0.3, 0), (0.62, 0, 0), (0.66, 0, 0)]
    lathe(band, gold, (-1.05, -1, 0.002))
    for color, x, y, radius in (((0.25, 0.65, 1), 0.9, 0.9, 0.42), ((1, 0.3, 0.22), 0.35, -1.35, 0.26)):
        primitive("uv_sphere", glass(color), (x, y, radius + 0.002), True, radius=radius, segments=96, ring_count=48)
    return scene


def read(exr):
    image = bpy.data.images.load(str(exr))
    pixels = np.array(image.pixels[:], dtype=np.float32).reshape(image.size[1], image.size[0], 4)
    exr.unlink()
    return pixels


def main(program, picture, seconds, width="640"):
    picture = Path(picture).resolve()
    blend, ours, theirs = (picture.with_suffix(suffix) for suffix in (".blend", ".ours.exr", ".cycles.exr"))
    scene = build(int(width))
    bpy.ops.wm.save_as_mainfile(filepath=str(blend))
    subprocess.run(
        [program, "render", blend, "--time", seconds, "--blender", bpy.app.binary_path, "-o", ours], check=True
    )
    assign(scene.cycles, samples=1 << 20, time_limit=float(seconds))
    assign(scene.render, filepath=str(theirs)).image_settings.file_format = "OPEN_EXR"
    bpy.ops.render.render(write_still=True)

    pair = np.hstack([read(ours), read(theirs)])
    image = bpy.data.images.new("pair", pair.shape[1], pair.shape[0], float_buffer=True)
    image.pixels.foreach_set(pair.ravel())
    assign(scene.render.image_settings, file_format="JPEG", quality=92)
    image.save_render(str(picture), scene=scene)


main(*sys.argv[sys.argv.index("--") + 1 :])
