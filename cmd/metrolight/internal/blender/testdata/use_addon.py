"""Uses the installed add-on on the open file, and fails unless all is as it should be.

blender -b FILE.blend --python-exit-code 1 -P use_addon.py -- FOLDER
"""

import signal
import sys
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from kit import *  # noqa: E402, F403

FOLDER = Path(sys.argv[-1]).resolve()
addon = sys.modules["bl_ext.user_default.metrolight"]
scene = bpy.context.scene
scene.render.engine = "METROLIGHT"
assign(scene.metrolight, limit="SAMPLES", samples=8)


def render():
    """Returns the channels of the view layer by name, with the top row first."""
    channels = render_channels(FOLDER / "layers.exr", "OPEN_EXR_MULTILAYER")
    return {name.removeprefix("ViewLayer."): values for name, values in channels.items()}


def census():
    return [len(getattr(bpy.data, kind)) for kind in ("objects", "meshes", "materials", "scenes")]


def test_passes_region_and_film():
    before = census()
    assign(scene.render, film_transparent=True, use_border=True, use_crop_to_border=True)
    assign(scene.render, border_min_x=0.26, border_min_y=0.1)
    got = render()
    assign(scene.render, film_transparent=False, use_border=False)
    assert census() == before
    assert got["Combined.R"].shape == (44, 48), got["Combined.R"].shape
    sky, ground = (0, -1), (-1, -1)
    assert got["Combined.A"][sky] == got["Combined.G"][sky] == 0 and got["Depth.Z"][sky] == 1e10
    assert got["Combined.A"][ground] > 0.99 and 4 < got["Depth.Z"][ground] < 5
    assert abs(got["Albedo.G"][ground] - 0.5) < 0.03 and got["Normal.Z"][ground] > 0.99


def test_unsaved_edits_show():
    image = bpy.data.images.new("painted", 2, 2)
    image.pixels = [0, 0, 1, 1] * 4
    bpy.data.objects["Plane"].data.materials[0] = material(
        "BsdfDiffuse", lambda tree: {"Color": node(tree, "ShaderNodeTexImage", image=image).outputs[0]}
    )
    bpy.data.objects["Cube"].is_holdout = True  # which the test of this script looks for in the reports
    got = render()
    assert got["Albedo.B"][-1, -1] > 0.9 and got["Albedo.R"][-1, -1] < 0.1
    assert image.is_dirty and not image.packed_file


def while_rendering(act):
    """Renders with no end, and calls act with the renderer once it is at work."""
    assign(scene.metrolight, limit="TIME", seconds=1000)
    receive = addon.renderer.Renderer.receive

    def spy(renderer, seconds):
        message = receive(renderer, seconds)
        if isinstance(message, addon.renderer.Status) and "noise" in message.text:
            act(renderer)
        return message

    addon.renderer.Renderer.receive = spy
    try:
        return render()
    finally:
        addon.renderer.Renderer.receive = receive


def failure_after(signal_number):
    patience = addon.engine.PATIENCE

    def act(renderer):
        addon.engine.PATIENCE = 1 if signal_number == signal.SIGSTOP else patience
        renderer._process.send_signal(signal_number)

    try:
        while_rendering(act)
    except RuntimeError as error:
        return str(error)
    finally:
        addon.engine.PATIENCE = patience
    return "none"


def test_death_gives_a_message():
    assert "killed by signal 9" in failure_after(signal.SIGKILL)
    assert "stopped answering" in failure_after(signal.SIGSTOP)


def test_stopping_keeps_the_picture():
    assert while_rendering(lambda renderer: renderer.stop())["Combined.B"].mean() > 0.2


def test_panels_stay():
    for name in ("CYCLES_MATERIAL_PT_surface", "CYCLES_LIGHT_PT_light", "CYCLES_WORLD_PT_surface", "DATA_PT_lens"):
        assert "METROLIGHT" in getattr(bpy.types, name).COMPAT_ENGINES, name
    assert bpy.types.METROLIGHT_PT_render.poll(bpy.context) and bpy.types.CYCLES_RENDER_PT_film.poll(bpy.context)
    assert not bpy.types.CYCLES_RENDER_PT_sampling.poll(bpy.context)
    bpy.ops.preferences.addon_disable(module=addon.__name__)
    assert "METROLIGHT" not in bpy.types.DATA_PT_lens.COMPAT_ENGINES


for name, test in list(globals().items()):
    if name.startswith("test_"):
        test()
        print("passed", name, flush=True)
