"""Saves scenes of many materials and worlds, each with Cycles' picture of it.

blender -b --factory-startup -P materials.py -- FOLDER [NAME...]
"""

import math
import sys
from pathlib import Path

import bpy
import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
import kit  # noqa: E402

FOLDER = Path(sys.argv[sys.argv.index("--") + 1]).resolve()
RED, GREEN, BLUE = (0.7, 0.2, 0.15, 1), (0.2, 0.6, 0.2, 1), (0.15, 0.25, 0.7, 1)
GOLD, WHITE, DARK = (0.9, 0.65, 0.3, 1), (1, 1, 1, 1), (0.05, 0.05, 0.05, 1)
PALE = (0.85, 0.8, 0.7, 1)  # for light that is tinted many times, since the powers of a spectrum are not those of RGB
CELL = 24  # pixels for each material
trees = []  # the last is the one that new nodes go in


def n(kind, *inputs, out=0, **named):
    """Adds a node, and returns an output. Capitalised names are sockets, and others are settings."""
    made = trees[-1].nodes.new("ShaderNode" + kind)
    kit.assign(made, **{name: value for name, value in named.items() if name.islower()})
    sockets = [socket for socket in made.inputs if socket.enabled]
    given = list(zip(sockets, inputs, strict=False))
    given += [(made.inputs[name.replace("_", " ")], value) for name, value in named.items() if not name.islower()]
    for socket, value in given:
        if isinstance(value, bpy.types.NodeSocket):
            trees[-1].links.new(value, socket)
        else:
            socket.default_value = value
    outputs = [socket for socket in made.outputs if socket.enabled]
    return outputs and (made.outputs[out] if isinstance(out, str) else outputs[out])


def shade(block, build, output):
    """Gives a material or a world the shader that build returns, or the sockets that it returns by name."""
    block.use_nodes = True
    trees.append(block.node_tree)
    block.node_tree.nodes.clear()
    built = build()
    n(output, **(built if isinstance(built, dict) else {"Surface": built}))
    return block


def material(build):
    return shade(bpy.data.materials.new("material"), build, "OutputMaterial")


def world(build):
    bpy.context.scene.world = shade(bpy.data.worlds.new("world"), build, "OutputWorld")


def principled(color=RED, **named):
    return n("BsdfPrincipled", color, **named)


def diffuse(color=RED, **named):
    return n("BsdfDiffuse", color, **named)


def glossy(color=WHITE, roughness=0.2, **named):
    return n("BsdfAnisotropic", color, roughness, **named)


def ramp(factor, *stops, interpolation="LINEAR"):
    output = n("ValToRGB", factor)
    colors = kit.assign(output.node.color_ramp, interpolation=interpolation).elements
    colors.remove(colors[1])
    for index, (position, color) in enumerate(stops):
        kit.assign(colors.new(position) if index else colors[0], position=position, color=color)
    return output


def group(build, *inputs):
    """Returns the output of a new group, which build makes from its inputs. Each of those is a type and a value."""
    tree = bpy.data.node_groups.new("group", "ShaderNodeTree")
    for type, _ in inputs:
        tree.interface.new_socket("in", in_out="INPUT", socket_type="NodeSocket" + type)
    trees.append(tree)
    result = build(*tree.nodes.new("NodeGroupInput").outputs[: len(inputs)])
    tree.interface.new_socket("out", in_out="OUTPUT", socket_type=result.bl_idname)
    tree.links.new(result, tree.nodes.new("NodeGroupOutput").inputs[0])
    trees.pop()
    return n("Group", *[value for _, value in inputs], node_tree=tree)


def waves(size):
    """Returns pixels that are smooth, and that look different however they are turned."""
    v, u = (np.mgrid[:size, :size] + 0.5) / size
    return np.dstack([0.15 + 0.7 * u, 0.5 + 0.35 * np.sin(12.566 * v + 3 * u), 0.1 + 0.7 * (v > 0.7), np.ones_like(u)])


def image(pixels, space="sRGB", file=None, floats=False):
    """Returns an image that is packed, or that is in a file beside the scene."""
    made = bpy.data.images.new("image", *pixels.shape[1::-1], alpha=pixels[..., 3].min() < 1, float_buffer=floats)
    made.pixels.foreach_set(pixels.astype(np.float32).ravel())
    if file:
        formats = {".png": "PNG", ".jpg": "JPEG", ".exr": "OPEN_EXR", ".hdr": "HDR", ".tif": "TIFF"}
        kit.assign(made, filepath_raw=str(FOLDER / file), file_format=formats[Path(file).suffix]).save()
        made = bpy.data.images.load(str(FOLDER / file))
    else:
        made.pack()
    if not floats:
        made.colorspace_settings.name = space
    return made


def uv(**mapping):
    return n("Mapping", n("TexCoord", out="UV"), **mapping)


def shelf(builds, columns=6, kind="uv_sphere", sun=2):
    """Stands a ball of each material before a wall, under a sun and a sky that is brighter above."""
    scene, rows = bpy.context.scene, math.ceil(len(builds) / columns)
    scene.render.resolution_x, scene.render.resolution_y = CELL * columns, CELL * rows
    kit.camera((0, -20, 0), (0, 0, 0), type="ORTHO", ortho_scale=2.2 * max(columns, rows))
    kit.lamp("SUN", (2, -2, 2), energy=sun, angle=0.9)
    world(lambda: n("Background", n("MapRange", n("SeparateXYZ", n("TexCoord"), out=2), -1, 1, 0.1, 0.8)))
    kit.primitive(
        "plane", kit.matte(0.3, 0.3, 0.3), (0, 1.5, 0), size=2.2 * max(columns, rows), rotation=(math.pi / 2, 0, 0)
    )
    things = []
    for index, build in enumerate(builds):
        place = (2.2 * (index % columns - (columns - 1) / 2), 0, 2.2 * ((rows - 1) / 2 - index // columns))
        options = {"size": 2, "rotation": (1.3, 0.2, 0)} if kind == "plane" else {"rotation": (0.5, 0.2, 0)}
        things.append(kit.primitive(kind, material(build), place, smooth=True, **options))
    return things


def lobes():
    shelf(
        [
            lambda: principled(Roughness=0.3),
            lambda: principled(DARK, Roughness=0.6, IOR=2.5, Specular_Tint=GOLD),
            lambda: principled(DARK, Roughness=0.4, Specular_IOR_Level=1, distribution="GGX"),
            lambda: principled(GOLD, Diffuse_Roughness=1),
            lambda: diffuse(GOLD, Roughness=1),
            lambda: principled(PALE, Metallic=1, Roughness=0.9),
            lambda: principled(GOLD, Metallic=1, Roughness=0.3, Specular_Tint=BLUE),
            lambda: principled(GOLD, Metallic=0.6, Anisotropic=0.9, Anisotropic_Rotation=0.1, Roughness=0.4),
            lambda: glossy(PALE, 0.8),
            lambda: glossy(GOLD, 0.4, Anisotropy=0.6, distribution="GGX"),
            lambda: n("BsdfMetallic", fresnel_type="PHYSICAL_CONDUCTOR"),
            lambda: principled(WHITE, Coat_Weight=1, Coat_Tint=GOLD, Coat_IOR=1.8, Coat_Roughness=0.3),
            lambda: principled(DARK, Sheen_Weight=1, Sheen_Roughness=0.2),
            lambda: principled(BLUE, Sheen_Weight=1, Sheen_Roughness=0.9, Sheen_Tint=GOLD, Coat_Weight=0.5),
            lambda: n("BsdfSheen", GOLD, 0.5),
            lambda: principled(GOLD, Subsurface_Weight=1, Subsurface_Scale=0.05),
            lambda: principled(GOLD, Subsurface_Weight=0.7, Subsurface_Scale=0.6),
            lambda: n("SubsurfaceScattering", GOLD, 0.3, (1, 1, 1), falloff="BURLEY"),
        ]
    )


def glasses():
    """They have no sun, whose caustics Cycles would be slow to find."""
    shelf(
        [
            lambda: principled(PALE, Transmission_Weight=1, Roughness=0.6),
            lambda: n("BsdfGlass", PALE, 0.5, 1.4),
            lambda: n("BsdfGlass", WHITE, 0.5, 1.4, distribution="GGX"),
            lambda: n("BsdfRefraction", WHITE, 0.3, 1.3, distribution="GGX"),
            lambda: principled(GREEN, Transmission_Weight=0.5, Metallic=0.2, Alpha=0.7, Roughness=0.3),
            lambda: principled(WHITE, Roughness=0, IOR=1, Transmission_Weight=1, Thin_Film_Thickness=400),
        ],
        sun=0,
    )
    # Where Cycles 4.3 samples lights, its rough glass is brighter than where it only samples the glass.
    bpy.context.scene.world.cycles.sampling_method = "NONE"


def closures():
    def path(output):
        return n("LightPath", out=output)

    def clear(color=WHITE):
        return n("BsdfTransparent", color)

    def muted():
        inverted = n("Invert", 1, n("Gamma", GREEN, 2))
        inverted.node.mute = True
        reroute = trees[-1].nodes.new("NodeReroute")
        trees[-1].links.new(inverted, reroute.inputs[0])
        shader = diffuse(reroute.outputs[0], Roughness=n("Value"))
        shader.node.inputs[1].links[0].is_muted = True
        trees[-1].nodes.new("ShaderNodeOutputMaterial").target = "EEVEE"
        return shader

    things = shelf(
        [
            lambda: n("MixShader", n("Fresnel", 2), diffuse(), glossy()),
            lambda: n("MixShader", n("LayerWeight", 0.3, out=0), diffuse(DARK), glossy()),
            lambda: n("MixShader", ramp(n("LayerWeight", out=1), (0.2, DARK), (0.6, WHITE)), diffuse(), diffuse(BLUE)),
            lambda: principled(ramp(n("LayerWeight", out=1), (0, BLUE), (0.7, GOLD))),
            lambda: n(
                "MixShader",
                n("Math", n("Fresnel", 3), n("TexChecker", out=1), operation="MULTIPLY"),
                diffuse(DARK),
                glossy(),
            ),
            lambda: n("MixShader", n("Fresnel", 1.2), clear(), glossy(roughness=0)),
            lambda: n("AddShader", diffuse(), glossy((0.2, 0.2, 0.2, 1), 0.3)),
            lambda: n("AddShader", diffuse(DARK), n("BsdfTranslucent", PALE)),
            lambda: n("AddShader", n("Emission", BLUE, 0.3), clear()),
            lambda: n("MixShader", 0.3, clear(PALE), diffuse()),
            lambda: n("MixShader", n("TexChecker", out=1), n("Emission", GOLD, 1), principled(BLUE, Alpha=0.5)),
            lambda: n("MixShader", n("NewGeometry", out="Backfacing"), n("Emission", RED), diffuse(GREEN)),
            lambda: n("MixShader", path("Is Camera Ray"), n("Emission", GOLD, 1), clear()),
            lambda: n("Emission", n("Blackbody", 3000), n("Math", 0.5, 2, operation="POWER")),
            lambda: n("TexVoronoi", out="Color"),
            lambda: group(
                lambda c, f: group(diffuse, ("Color", n("MixRGB", f, c, BLUE))),
                ("Color", GOLD),
                ("Float", 0.3),
            ),
            muted,
            diffuse,
            diffuse,
            lambda: {"Volume": n("VolumePrincipled", GOLD, Density=2, Anisotropy=0.4, Absorption_Color=BLUE)},
            lambda: {"Volume": n("Emission", GREEN, 0.4)},
            lambda: {"Volume": n("AddShader", n("VolumeAbsorption", RED, 0.7), n("VolumeScatter", WHITE, 0.5))},
            lambda: {
                "Volume": n(
                    "VolumePrincipled", WHITE, Density=n("Math", n("TexGradient", out=1), 3, operation="MULTIPLY")
                )
            },
            lambda: {
                "Volume": n(
                    "Emission", BLUE, n("TexGradient", n("TexCoord", out="Object"), gradient_type="SPHERICAL", out=1)
                )
            },
        ]
    )
    kit.assign(things[17].active_material, use_nodes=False, diffuse_color=GREEN, metallic=1)
    things[18].data.materials.clear()


def pictures():
    pixels = waves(160)
    cut_out, tilted = pixels.copy(), pixels * (1, 1, 0, 1) + (0, 0, 0.9, 0)
    cut_out[..., 3] = np.clip(2 * pixels[..., 1] - 0.4, 0, 1)
    packed, holed, normals = image(pixels), image(cut_out, file="holed.png"), image(tilted, "Non-Color")
    for number in (1001, 1002, 1011):
        tiled = image(np.roll(waves(32), number, axis=0), file=f"tile.{number}.png")
    kit.assign(tiled, source="TILED", filepath=str(FOLDER / "tile.<UDIM>.png")).reload()
    wide = {"Scale": (2, 2, 1), "Location": (-0.5, -0.4, 0), "Rotation": (0, 0, 0.3)}

    def tex(picture=packed, *inputs, **named):
        return n("TexImage", *inputs, image=picture, **named)

    def with_alpha():
        color = tex(holed)
        return principled(color, Alpha=color.node.outputs["Alpha"])

    def packed_channels():
        channels = n("SeparateColor", tex(image(pixels, "Non-Color", "data.jpg"))).node.outputs
        return principled(GOLD, Metallic=channels[0], Roughness=n("Math", 1, channels[1], operation="SUBTRACT"))

    things = shelf(
        [
            lambda: diffuse(tex(packed, uv(**wide))),
            lambda: diffuse(tex(packed, uv(**wide), extension="MIRROR")),
            lambda: diffuse(tex(packed, uv(**wide), extension="EXTEND")),
            lambda: diffuse(n("Invert", 1, tex(packed, uv(**wide), extension="CLIP"))),
            lambda: diffuse(tex(packed, uv(**wide, vector_type="TEXTURE"))),
            lambda: diffuse(tex(image(waves(4)), interpolation="Closest")),
            lambda: diffuse(tex(image(waves(4)), interpolation="Cubic")),
            lambda: diffuse(tex(image(pixels * (0.7, 0.7, 0.7, 1), "ACEScg", "wide.tif"))),
            lambda: n("Emission", tex(image(pixels * (2, 2, 2, 1), file="bright.exr", floats=True)), 0.5),
            lambda: diffuse(tex(tiled, uv(Scale=(2, 2, 1)))),
            lambda: diffuse(tex(kit.assign(bpy.data.images.new("grid", 256, 256), generated_type="COLOR_GRID"))),
            lambda: diffuse(tex(holed)),
            with_alpha,
            packed_channels,
            lambda: diffuse(n("MixRGB", 0.8, tex(), GOLD, blend_type="MULTIPLY")),
            lambda: diffuse(n("Mix", n("TexNoise"), tex(packed, uv(**wide)), DARK, data_type="RGBA")),
            lambda: diffuse(n("HueSaturation", 0.3, Color=n("RGBCurve", 1, tex()))),
            lambda: diffuse(tex(packed, n("TexCoord", out="Object"), projection="BOX")),
            lambda: diffuse(n("MixRGB", 0.5, tex(), tex(packed, n("UVMap", uv_map="second")))),
            lambda: diffuse(n("VertexColor")),
            lambda: diffuse(n("Invert", 1, n("Attribute", attribute_name="paint"))),
            lambda: principled(GOLD, Normal=n("NormalMap", 1, tex(normals))),
            lambda: principled(GOLD, Metallic=1, Normal=n("NormalMap", 0.5, tex(normals, uv(**wide)))),
            lambda: diffuse(GOLD, Normal=n("Bump", Distance=0.1, Height=tex(), Normal=n("NormalMap", 1, tex(normals)))),
        ],
        kind="plane",
    )
    things[18].data.uv_layers.new(name="second").data.foreach_set("uv", (0, 1, 0, 0, 1, 0, 1, 1))
    for thing, type, domain in ((things[19], "BYTE_COLOR", "CORNER"), (things[20], "FLOAT_COLOR", "POINT")):
        layers = thing.data.color_attributes
        layers.new("paint", type, domain).data.foreach_set("color", RED + GREEN + BLUE + GOLD)
        layers.render_color_index = 0


def procedures():
    def bump(scale, distance=0.1, **named):
        return n("Bump", Distance=distance, Height=n("TexNoise", Scale=scale, Detail=0), **named)

    def displaced():
        height = n("TexNoise", Scale=3, Detail=1)
        return {"Surface": principled(GOLD), "Displacement": n("Displacement", height, Scale=0.5)}

    def curved():
        output = n("RGBCurve", 1, n("TexMagic", Scale=1.5))
        output.node.mapping.curves[0].points.new(0.3, 0.8)
        output.node.mapping.update()
        return diffuse(output)

    def checks(output, kind="TexCoord", scale=2):
        return diffuse(n("TexChecker", n(kind, out=output), GOLD, BLUE, scale))

    things = shelf(
        [
            lambda: diffuse(ramp(n("TexNoise"), (0, RED), (0.45, BLUE), (0.55, GOLD), interpolation="CONSTANT")),
            curved,
            lambda: checks("Generated", scale=3),
            lambda: checks("Object"),
            lambda: checks("Position", "NewGeometry"),
            lambda: checks("Normal"),
            lambda: checks("Window", scale=12),
            lambda: checks("Camera"),
            lambda: diffuse(n("TexBrick", n("TexCoord", out="UV"), Scale=2)),
            lambda: diffuse(ramp(n("NewGeometry", out="Pointiness"), (0.45, DARK), (0.6, WHITE))),
            lambda: diffuse(ramp(n("ObjectInfo", out="Random"), (0, RED), (0.5, GREEN), (1, BLUE))),
            lambda: diffuse(n("MixRGB", n("TexNoise"), n("ObjectInfo", out="Color"), DARK)),
            lambda: diffuse(GOLD, Normal=bump(4)),
            lambda: diffuse(GOLD, Normal=bump(4, 1)),
            lambda: diffuse(GOLD, Normal=bump(60, 0.2)),
            lambda: principled(Roughness=0.3, Coat_Weight=1, Coat_Roughness=0.2, Normal=bump(5, 0.3, invert=True)),
            lambda: glossy(GOLD, 0.4, Normal=bump(4)),
            lambda: n("BsdfGlass", WHITE, 0.2, Normal=bump(3)),
            displaced,
            lambda: diffuse(GOLD, Normal=bump(4, 0.3)),
            lambda: principled(GOLD, Metallic=n("TexChecker", out=1), Roughness=n("TexNoise")),
            lambda: principled(GREEN, Alpha=n("Math", n("TexNoise"), 0.5, operation="GREATER_THAN")),
            lambda: diffuse(n("Attribute", attribute_type="OBJECT", attribute_name="tint")),
            lambda: diffuse(n("AmbientOcclusion", GOLD, only_local=True)),
            displaced,
            displaced,
            lambda: checks("Generated", scale=3),
            lambda: principled(BLUE, Roughness=0.3, IOR=2, Thin_Film_Thickness=350, Thin_Film_IOR=1.4),
            lambda: principled(DARK, Emission_Color=GOLD, Emission_Strength=0.7, Coat_Weight=1, Alpha=0.8),
            lambda: principled(GOLD, Normal=n("Bevel", 0.3)),
        ]
    )
    things[24].active_material.displacement_method = "DISPLACEMENT"
    things[25].active_material.displacement_method = "BOTH"
    things[26].modifiers.new("twist", "SIMPLE_DEFORM").angle = 2
    kit.primitive("cube", things[29].active_material, things[29].location, size=1.3, rotation=(0.6, 0.5, 0))
    bpy.data.objects.remove(things[29])
    for index in (2, 9, 23):
        monkey = kit.primitive("monkey", things[index].active_material, things[index].location, smooth=True, size=1.6)
        monkey.modifiers.new("finer", "SUBSURF").render_levels = 1
        bpy.data.objects.remove(things[index])
    things[0].data.uv_layers.remove(things[0].data.uv_layers[0])
    things[11].color, things[19].scale, things[22]["tint"] = GREEN, (-1, 0.6, 0.8), BLUE[:3]


def outdoors(build, look=None):
    kit.assign(bpy.context.scene.render, resolution_x=3 * CELL, resolution_y=2 * CELL)
    kit.camera((0, -6, 1.2), (0, 0, 1), lens=24)
    kit.primitive("plane", look or kit.matte(0.5, 0.5, 0.5), size=200 if look else 8)
    kit.primitive("uv_sphere", material(lambda: glossy(roughness=0.7)), (-1.2, 0, 1), smooth=True)
    kit.primitive("cube", kit.matte(0.7, 0.7, 0.7), (1.2, 0, 0.7), size=1.4, rotation=(0, 0, 0.6))
    world(build)


def sunset():
    """A sky that is turned and tinted, over a floor that is baked out to the horizon."""

    def sky():
        color = n("TexSky", sun_elevation=0.3, sun_rotation=2, sun_size=0.05, dust_density=3)
        return n("Background", n("MixRGB", 0.5, color, GOLD, blend_type="MULTIPLY"), 0.08)

    outdoors(sky, material(lambda: principled(n("TexChecker", n("TexCoord", out="Object"), Scale=1.1))))


def backdrop():
    """The camera sees one world, and another lights the scene."""
    studio = image(np.hstack([waves(64), waves(64) ** 4]) * (2, 2, 2, 1), file="studio.hdr", floats=True)

    def both():
        turned = n("Mapping", n("TexCoord"), Rotation=(0.3, 0.2, 1))
        seen = ramp(n("SeparateXYZ", n("TexCoord", out="Window"), out=1), (0.3, GOLD), (1, BLUE))
        lighting = n("Background", n("TexEnvironment", turned, image=studio), 0.7)
        return n("MixShader", n("LightPath", out="Is Camera Ray"), lighting, n("Background", seen))

    outdoors(both)


def mist():
    outdoors(lambda: {"Volume": n("VolumePrincipled", (0.8, 0.8, 0.8, 1), Density=0.08, Anisotropy=0.3)})
    kit.lamp("AREA", (0, 0, 5), energy=900, size=8)


def clouds():
    outdoors(lambda: n("Background", n("MixRGB", n("TexNoise", Scale=3), n("TexSky", sky_type="HOSEK_WILKIE"), RED)))


def fur():
    """Thick strands that take their colour from an image at their roots, and from where they are."""
    picture = image(waves(160))
    bpy.context.scene.cycles_curves.shape = "THICK"
    builds = [
        lambda: diffuse(n("TexImage", image=picture)),
        lambda: diffuse(ramp(n("SeparateXYZ", n("TexCoord", out="Object")), (0, BLUE), (0.7, GOLD))),
        lambda: n("BsdfHairPrincipled", parametrization="MELANIN", Melanin=0.4, Roughness=0.5),
    ]
    for ball in shelf(builds, columns=3):
        curves, across = bpy.data.hair_curves.new("fur"), np.linspace(-0.9, 0.9, 10)
        curves.add_curves([4] * len(across))
        points = [(x, 0, z) for x in across for z in np.linspace(-1, 1, 4)]
        curves.attributes["position"].data.foreach_set("vector", np.ravel(points))
        curves.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.08] * len(points))
        roots = curves.attributes.new("surface_uv_coordinate", "FLOAT2", "CURVE")
        roots.data.foreach_set("vector", np.repeat(0.5 + across / 2, 2))
        curves.materials.append(ball.active_material)
        kit.add(curves, location=ball.location)
        bpy.data.objects.remove(ball)


def unsupported():
    """Each of these must get a warning."""
    lost = kit.assign(bpy.data.images.new("lost", 1, 1), source="FILE", filepath="//lost.png")
    builds = {
        "toon": lambda: n("BsdfToon"),
        "lost": lambda: diffuse(n("TexImage", image=lost)),
        "pane": lambda: n("MixShader", n("LightPath", out="Is Shadow Ray"), n("BsdfGlass"), n("BsdfTransparent")),
        "glow": lambda: n("Emission", n("Fresnel")),
    }
    for name, thing in zip(builds, shelf(list(builds.values())), strict=True):
        thing.active_material.name = name


SCENES = [lobes, glasses, closures, pictures, procedures, fur, sunset, backdrop, mist, clouds]

(FOLDER / "reference").mkdir(parents=True, exist_ok=True)
names = sys.argv[sys.argv.index("--") + 2 :]
for build in [*SCENES, unsupported]:
    if not names or build.__name__ in names:
        kit.start()
        build()
        bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / f"{build.__name__}.blend"), relative_remap=True)
        if build in SCENES:
            kit.render_to_pfm(FOLDER / "reference" / f"{build.__name__}.pfm", samples=128)
