"""The render engine."""

from functools import partial

import bpy

from . import mainthread, passes, scenecopy
from .renderer import End, Folder, Notice, Picture, Renderer, Status

POLL = 0.05  # seconds between looks at whether the user has pressed Esc

# The renderer sends its status several times a second. It is given up after these seconds of silence.
PATIENCE = 60
PATIENCE_AFTER_ESC = 3


class Failure(Exception):
    """Why there is no picture, in a line."""


class Engine(bpy.types.RenderEngine):
    bl_idname = "METROLIGHT"
    bl_label = "Metrolight"
    bl_use_shading_nodes_custom = False  # it takes Cycles' nodes
    bl_use_eevee_viewport = True

    def update_render_passes(self, scene: bpy.types.Scene, layer: bpy.types.ViewLayer) -> None:
        self.register_pass(scene, layer, "Combined", 4, "RGBA", "COLOR")
        for each in passes.of(layer):
            self.register_pass(scene, layer, each.name, len(each.channels), each.channels, each.socket)

    def render(self, depsgraph: bpy.types.Depsgraph) -> None:
        for each in passes.of(depsgraph.view_layer):
            self.add_pass(each.name, len(each.channels), each.channels, layer=depsgraph.view_layer.name)
        try:
            renderer = Renderer(self._flags(depsgraph))
            try:
                finished = self._follow(renderer, depsgraph)
            finally:
                renderer.close()
            if not finished and not self.test_break():
                raise Failure(renderer.failure())
        except (Failure, OSError) as error:
            # Unlike error_set, this also stops Blender from saving the missing picture and going on to the next frame.
            self.report({"ERROR"}, f"Metrolight: {error}")

    def _flags(self, depsgraph: bpy.types.Depsgraph) -> list[str]:
        scene = depsgraph.scene_eval
        flags = [
            *scene.metrolight.flags(),
            f"--scene={scene.name}",
            f"--view-layer={depsgraph.view_layer.name}",
            f"--frame={scene.frame_current}",
            f"--blender={bpy.app.binary_path}",
            f"--layers={','.join(passes.layers(depsgraph.view_layer))}",
        ]
        if scene.render.threads_mode == "FIXED":
            flags.append(f"--threads={scene.render.threads}")
        return flags if bpy.app.background else [*flags, "--previews"]

    def _follow(self, renderer: Renderer, depsgraph: bpy.types.Depsgraph) -> bool:
        """Does what the renderer says until it ends. Returns whether it sent the finished picture."""
        silence, status, finished = 0.0, "", False
        while silence < (PATIENCE_AFTER_ESC if self.test_break() else PATIENCE):
            if self.test_break():
                renderer.stop()
            message = renderer.receive(POLL)
            silence = 0 if message else silence + POLL  # a clock would also count the time that the machine sleeps
            match message:
                case Folder(path):
                    if mainthread.run(partial(scenecopy.save, depsgraph.scene, path), self.test_break):
                        renderer.begin()
                case Status(text, done) if text != status:
                    status = text
                    self.update_stats("", text)
                    self.update_progress(done)
                case Notice(text):
                    self.report({"WARNING"}, f"Metrolight: {text}")
                case Picture(final=final):
                    self._show(message, depsgraph.view_layer)
                    finished = final
                case End():
                    return finished
        raise Failure("the renderer stopped answering")

    def _show(self, picture: Picture, layer: bpy.types.ViewLayer) -> None:
        height, width, _ = picture.planes["color"].shape
        result = self.begin_result(0, 0, width, height, layer=layer.name, view=self.active_view_get())
        if (width, height) != (result.resolution_x, result.resolution_y):
            self.end_result(result, cancel=True)
            raise Failure(f"a picture of {width}x{height} does not fit the render region")
        passes.fill(result, passes.of(layer), picture)
        self.end_result(result)
        if picture.final:
            passes.stamp_manifests(self.get_result(), layer, picture)
            for omission in passes.omissions(layer, picture):
                self.report({"WARNING"}, f"Metrolight: {omission}")


def register() -> None:
    bpy.utils.register_class(Engine)


def unregister() -> None:
    bpy.utils.unregister_class(Engine)
