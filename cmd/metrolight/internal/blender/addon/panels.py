"""The engine's panel, and those of Blender and Cycles that apply to it."""

import bpy

from .engine import Engine

# Cycles' panels for rendering and for view layers hold its own tuning, and are hidden but for these.
KEPT_FROM_CYCLES = {
    "CYCLES_RENDER_PT_film",
    "CYCLES_RENDER_PT_film_pixel_filter",
    "CYCLES_RENDER_PT_film_transparency",
    "CYCLES_RENDER_PT_motion_blur",
    "CYCLES_RENDER_PT_override",
    "CYCLES_RENDER_PT_passes",
    "CYCLES_RENDER_PT_passes_crypto",
    "CYCLES_RENDER_PT_passes_lightgroups",
    "CYCLES_RENDER_PT_simplify",
    "CYCLES_RENDER_PT_simplify_render",
    "CYCLES_RENDER_PT_simplify_viewport",
}


class RenderPanel(bpy.types.Panel):
    bl_idname = "METROLIGHT_PT_render"
    bl_label = "Metrolight"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "render"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return context.engine == Engine.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.layout, context.scene.metrolight
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.row().prop(settings, "limit", expand=True)
        layout.prop(settings, {"TIME": "seconds", "NOISE": "noise", "SAMPLES": "samples"}[settings.limit])
        layout.prop(settings, "denoise")
        layout.prop(settings, "depth", text="Depth" if settings.depth else "Depth (as Cycles)")
        layout.prop(settings, "seed")


def _panels(base: type = bpy.types.Panel) -> list[type[bpy.types.Panel]]:
    """Returns the panels that are only for some engines."""
    direct = base.__subclasses__()
    return [panel for panel in direct if hasattr(panel, "COMPAT_ENGINES")] + [p for d in direct for p in _panels(d)]


def _applies(panel: type[bpy.types.Panel]) -> bool:
    name = panel.__name__
    is_tuning = name.startswith(("CYCLES_RENDER_", "CYCLES_VIEW3D_")) or name.endswith("_preview")
    return "CYCLES" in panel.COMPAT_ENGINES and (not is_tuning or name in KEPT_FROM_CYCLES)


def _share_panels() -> None:
    for panel in _panels():
        if _applies(panel):
            panel.COMPAT_ENGINES.add(Engine.bl_idname)
        elif "CYCLES" in panel.COMPAT_ENGINES:  # Cycles' panels inherit one set, which this one must not share
            panel.COMPAT_ENGINES = panel.COMPAT_ENGINES - {Engine.bl_idname}


def register() -> None:
    bpy.utils.register_class(RenderPanel)
    _share_panels()
    bpy.app.timers.register(_share_panels, persistent=True)  # again, in case Cycles starts after this add-on


def unregister() -> None:
    if bpy.app.timers.is_registered(_share_panels):
        bpy.app.timers.unregister(_share_panels)
    for panel in _panels():
        panel.COMPAT_ENGINES.discard(Engine.bl_idname)
    bpy.utils.unregister_class(RenderPanel)
