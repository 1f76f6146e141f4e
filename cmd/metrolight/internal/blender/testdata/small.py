"""Saves the small files that the tests of the commands use, in the working folder."""

import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from kit import *  # noqa: E402, F403


def save(name):
    bpy.ops.wm.save_as_mainfile(filepath=str(Path(name).resolve()))


def paint(name, color):
    image = bpy.data.images.new(name, 1, 1)
    image.pixels = color
    image.save(filepath=name)


paint("grey.png", (0.735, 0.735, 0.735, 1))
paint("red.png", (1, 0, 0, 1))

scene = start()
cube = primitive("cube", matte(0.7, 0.2, 0.15), (0, 0, 0.5), size=1)
save("bare.blend")

image = bpy.data.images.load("//grey.png")
primitive(
    "plane", material("BsdfDiffuse", lambda t: {0: node(t, "ShaderNodeTexImage", image=image).outputs[0]}), size=12
)
sky(0.5, 0.5, 0.5)
camera((0, 0, 8), (0, 0, 0), name="Top")
camera()
animate(cube, "location", {1: (0, 0, 0.5), 2: (1, 0, 0.5)})
scene.frame_end = 2
save("shot.blend")

cut = Path("shot.blend").read_bytes()
Path("cut.blend").write_bytes(cut[: len(cut) // 2])

bpy.context.preferences.filepaths.use_scripts_auto_execute = True
script = assign(bpy.data.texts.new("trap.py"), use_module=True)
script.write(f"open({str(Path('ran').resolve())!r}, 'w')")
cube.driver_add("scale", 0).driver.expression = f"open({str(Path('ran').resolve())!r}, 'w').write('x')"
assign(cube, is_shadow_catcher=True, visible_shadow=False)
for _ in range(23):
    add(bpy.data.volumes.new("smoke"), "Smoke")
scene.render.film_transparent = True
bpy.context.view_layer.update()
save("odd.blend")
Path("ran").unlink()  # which the driver has made, since it may run here
