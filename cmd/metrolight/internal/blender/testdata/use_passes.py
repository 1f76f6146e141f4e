"""Renders light groups and Cryptomatte with the installed add-on, and fails unless they are Cycles'.

blender -b --python-exit-code 1 -P use_passes.py -- FOLDER
"""

import json
import re
import sys
from pathlib import Path

import bpy
import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from kit import *  # noqa: E402, F403

EXR = Path(sys.argv[-1]).resolve() / "passes.exr"

scene = start(48, 36)
layer = assign(bpy.context.view_layer, use_pass_cryptomatte_object=True, use_pass_cryptomatte_material=True)
for group in ("key light", "neon", "dome", "unused"):
    layer.lightgroups.add(name=group)
camera()
assign(floor(), name="Floor").data.materials[0].name = "Grey"
box = assign(primitive("cube", assign(matte(0.5, 0.5, 0.5), name="Mädchen.001"), (-1, 0, 0.5), size=1), name="Box")
add(box.data, 'Box "2"', location=(1.2, 1, 0.5))
glow = assign(material("Emission", {"Strength": 3}), name="Glow")
sign = assign(primitive("cube", glow, (0.3, -1, 0.3), size=0.5), name="Sign", lightgroup="neon")
add(sign.data, "Loose sign", location=(0, 2, 1.5))
lamp("POINT", (2, -2, 3), energy=200).lightgroup = "key light"
lamp("SUN", (-2, -2, 3), energy=1).lightgroup = "key light"
lamp("POINT", (-2, -2, 3), energy=100)
sky(0.1, 0.2, 0.3).lightgroup = "dome"


def render(engine):
    scene.render.engine = engine
    return {name.removeprefix("ViewLayer."): v for name, v in render_channels(EXR, "OPEN_EXR_MULTILAYER").items()}


def manifests():
    """Returns those that Blender writes to a file for the last render, by the names of their types."""
    bpy.data.images["Render Result"].save_render(str(EXR))
    header, fields = EXR.read_bytes(), {}
    EXR.unlink()
    for found in re.finditer(rb"(?s)cryptomatte/(\w{7})/(\w+)\0string\0(....)", header):
        fields[found[1], found[2]] = header[found.end() :][: int.from_bytes(found[3], "little")].decode()
    return {name: json.loads(fields[key, b"manifest"]) for (key, field), name in fields.items() if field == b"name"}


def matte_of(channels, kind, digits):
    pairs = [(f"{kind}{i:02d}.{a}", f"{kind}{i:02d}.{b}") for i in range(3) for a, b in ("rg", "ba")]
    return sum(channels[share] * (channels[ids].copy().view("<u4") == int(digits, 16)) for ids, share in pairs)


scene.cycles.samples = 64
assign(scene.metrolight, limit="SAMPLES", samples=64)
cycles = render("CYCLES")
ours, our_manifests = render("METROLIGHT"), manifests()

for group in ("key light", "neon", "dome"):
    got, want = (channels[f"Combined_{group}.G"].mean() for channels in (ours, cycles))
    assert abs(got / want - 1) < 0.05, (group, got, want)
assert not ours["Combined_unused.G"].any()

for kind, names in {
    "CryptoObject": {"Floor", "Box", 'Box "2"', "Sign", "Loose sign"},
    "CryptoMaterial": {"Grey", "Mädchen.001", "Glow"},
}.items():
    manifest = our_manifests["ViewLayer." + kind]
    assert set(manifest) == names, manifest
    for name, digits in manifest.items():
        got, want = matte_of(ours, kind, digits), matte_of(cycles, kind, digits)
        assert want.max() > 0.99 and np.abs(got - want).max() < 0.1, (name, want.max(), np.abs(got - want).max())

# The compositor finds a name by itself.
scene.use_nodes = True
tree = scene.node_tree
pick = node(tree, "CompositorNodeCryptomatteV2", scene=scene, matte_id="Box")
tree.links.new(pick.outputs["Matte"], tree.nodes["Composite"].inputs["Image"])
picked = render_channels(EXR)["R"]
assert np.abs(picked - matte_of(ours, "CryptoObject", our_manifests["ViewLayer.CryptoObject"]["Box"])).max() < 1e-5
print("passed", flush=True)
