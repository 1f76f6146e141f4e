"""The engine's settings, which each scene keeps."""

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty


class Settings(bpy.types.PropertyGroup):
    # Blender reads properties from annotations that are not types, which type checkers refuse in their usual form.
    __annotations__ = {
        "limit": EnumProperty(
            name="Stop By",
            description="What ends the render of each frame",
            items=[
                ("TIME", "Time", "Render for so long"),
                ("NOISE", "Noise", "Render until the picture is so clean"),
                ("SAMPLES", "Samples", "Take so many samples, which gives the same picture every time"),
            ],
        ),
        "seconds": FloatProperty(
            name="Time",
            description="How long to render, not counting the export",
            default=20,
            min=0.1,
            max=1e8,
            step=100,
            unit="TIME_ABSOLUTE",
        ),
        "noise": FloatProperty(
            name="Noise",
            description="The estimated relative error of the pixels at which to stop",
            default=5,
            min=0.01,
            max=99,
            soft_max=20,
            subtype="PERCENTAGE",
        ),
        "samples": IntProperty(
            name="Samples", description="Samples and mutations for each pixel", default=256, min=1, max=2**30
        ),
        "denoise": BoolProperty(name="Denoise", description="Remove the noise from the picture"),
        "depth": IntProperty(
            name="Depth",
            description="The most scattering events on a path. Zero follows Cycles' total of bounces",
            min=0,
            max=1024,
            soft_max=64,
        ),
        "seed": IntProperty(name="Seed", description="Chooses the random numbers", min=0),
    }

    def flags(self) -> list[str]:
        """Returns the settings as the renderer takes them."""
        limits = {
            "TIME": f"--time={self.seconds:.3f}s",
            "NOISE": f"--noise={self.noise / 100:.6f}",
            "SAMPLES": f"--spp={self.samples}",
        }
        flags = [limits[self.limit], f"--seed={self.seed}"]
        if self.denoise:
            flags.append("--denoise")
        if self.depth:
            flags.append(f"--max-depth={self.depth}")
        return flags


def register() -> None:
    bpy.utils.register_class(Settings)
    bpy.types.Scene.metrolight = PointerProperty(type=Settings)


def unregister() -> None:
    del bpy.types.Scene.metrolight
    bpy.utils.unregister_class(Settings)
