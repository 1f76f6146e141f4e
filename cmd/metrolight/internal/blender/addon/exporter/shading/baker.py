"""Has Cycles evaluate values: on a mesh, on a rectangle, or in every direction."""

import math
import tempfile
from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix, Vector

from .. import arrays
from ..job import Job
from ..model import Floats
from . import rebuild, values
from .values import Value, Varies

ATLAS = "metrolight atlas"  # the UV map by which a mesh is baked
POSITION = values.geometry("Position")  # on a rectangle, (x, y, 0)


class Baker:
    """A scene of its own, which holds nothing but what is being baked. Pictures have their bottom row first."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._constants: dict[Value, Value] = {}
        self._scene = scene = bpy.data.scenes.new("metrolight")
        scene.frame_current = job.scene.frame_current
        scene.render.engine = "CYCLES"
        scene.render.use_compositing = scene.render.use_sequencer = False
        scene.render.image_settings.file_format, scene.render.image_settings.color_depth = "OPEN_EXR", "32"
        scene.render.image_settings.exr_codec = "NONE"
        scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = scene.cycles.use_light_tree = False
        scene.cycles.pixel_filter_type, scene.cycles.samples = "BOX", 1
        self._material = bpy.data.materials.new("metrolight")
        self._material.use_nodes, self._material.cycles.emission_sampling = True, "NONE"
        self._rectangle = bpy.data.meshes.new("metrolight")
        self._rectangle.from_pydata([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [], [(0, 1, 2, 3)])
        self._rectangle.uv_layers.new(name=ATLAS)

    def folded(self, value: Value) -> Value:
        """Returns a value in which all that does not vary is a constant."""

        def fold(part: Value) -> Value | None:
            if part.is_constant or part.varies or part.type == "SHADER":
                return None
            if part not in self._constants:
                numbers = self.on_rectangle(part, 1, 1)[0, 0, : 1 if part.type == "VALUE" else 3]
                self._constants[part] = Value("Constant", "", part.type, numbers=tuple(numbers.tolist()))
            return self._constants[part]

        while (simpler := value.rewritten(fold)) != value:  # a mix that loses one side may become constant
            value = simpler
        return value

    def random_of(self, owner: bpy.types.Object) -> float:
        """Returns the Random of an object that is no instance, which Cycles makes from its name."""
        random, name = Value("ObjectInfo", "Random", "VALUE", source=Varies.OBJECT), owner.name
        namesake = bpy.data.objects.get((name, None))
        if namesake:
            namesake.name = "metrolight namesake"
        try:
            return float(self.on_rectangle(random, 1, 1, name=name)[0, 0, 0])
        finally:
            if namesake:
                namesake.name = name

    def on_rectangle(
        self,
        value: Value,
        width: int,
        height: int,
        bounds: tuple[float, float, float, float] = (0, 0, 1, 1),
        name: str = "metrolight",
    ) -> Floats:
        """Returns a value at the centres of the pixels of a rectangle in the plane z = 0, which is seen from above."""
        left, bottom, right, top = bounds
        self._rectangle.vertices.foreach_set("co", [left, bottom, 0, right, bottom, 0, right, top, 0, left, top, 0])
        self._rectangle.update()
        return self.on_mesh(value, self._rectangle, np.identity(4, dtype=np.float32), (width, height), 1, name)[..., :3]

    def on_mesh(
        self,
        value: Value,
        mesh: bpy.types.Mesh,
        matrix: Floats,
        size: tuple[int, int],
        samples: int = 1,
        name: str = "metrolight",
    ) -> Floats:
        """Returns a value over the ATLAS of a mesh. Its alpha is zero where no triangle lies."""
        image = bpy.data.images.new("metrolight", *size, alpha=True, float_buffer=True, is_data=True)
        image.generated_color = (0, 0, 0, 0)
        try:
            tree = self._material.node_tree
            rebuild.emit(tree, value, "OutputMaterial", "Emission")
            tree.nodes.active = tree.nodes.new("ShaderNodeTexImage")
            tree.nodes.active.image = image
            self._bake(mesh, matrix, name, samples, target="IMAGE_TEXTURES", uv_layer=ATLAS, margin=0, use_clear=False)
            return pixels(image)
        finally:
            bpy.data.images.remove(image)

    def on_corners(self, value: Value, mesh: bpy.types.Mesh, matrix: Floats, texture_space: Floats) -> Floats:
        """Returns a value at each corner of a mesh."""
        copy = mesh.copy()
        try:
            copy.use_auto_texspace = False
            copy.texspace_location, copy.texspace_size = texture_space
            layer = copy.color_attributes.new("metrolight", "FLOAT_COLOR", "CORNER")
            copy.color_attributes.active_color, name = layer, layer.name
            rebuild.emit(self._material.node_tree, value, "OutputMaterial", "Emission")
            self._bake(copy, matrix, "metrolight", 1, target="VERTEX_COLORS")
            return arrays.floats(copy.color_attributes[name].data, "color", 4)[:, :3]
        finally:
            bpy.data.meshes.remove(copy)

    def _bake(self, mesh: bpy.types.Mesh, matrix: Floats, name: str, samples: int, **options: str | int) -> None:
        mesh.materials.clear()
        mesh.materials.append(self._material)
        thing, scene = bpy.data.objects.new(name, mesh), self._scene
        try:
            thing.matrix_world = Matrix(matrix.tolist())
            scene.collection.objects.link(thing)
            scene.camera, scene.world, scene.cycles.samples = self._job.scene.camera, None, samples
            scene.render.resolution_x, scene.render.resolution_y = self._job.size
            layer = scene.view_layers[0]
            context = {
                "scene": scene,
                "view_layer": layer,
                "active_object": thing,
                "object": thing,
                "selected_objects": [thing],
            }
            with bpy.context.temp_override(**context):
                bpy.ops.object.bake(type="EMIT", **options)
        finally:
            bpy.data.objects.remove(thing)

    def all_round(self, value: Value, width: int, samples: int) -> Floats:
        """Returns a world's colour by latitude and longitude, which runs anticlockwise from +x."""
        camera = bpy.data.cameras.new("metrolight")
        camera.type, camera.panorama_type = "PANO", "EQUIRECTANGULAR"
        return self._render(value, camera, Vector((-1, 0, 0)), (width, width // 2), samples)[:, ::-1]

    def towards(self, value: Value, direction: Vector, angle: float, size: int) -> tuple[Floats, Floats]:
        """Returns a world's colour in a square that spans an angle, and the solid angle of each pixel."""
        camera, half = bpy.data.cameras.new("metrolight"), math.tan(angle / 2)
        camera.lens = camera.sensor_width / (2 * half)
        x = ((np.arange(size, dtype=np.float32) + 0.5) * 2 / size - 1) * half
        solid_angles = (2 * half / size) ** 2 / (1 + x**2 + x[:, None] ** 2) ** 1.5
        return self._render(value, camera, direction, (size, size), 16), solid_angles.astype(np.float32)

    def _render(
        self, value: Value, camera: bpy.types.Camera, direction: Vector, size: tuple[int, int], samples: int
    ) -> Floats:
        scene, render = self._scene, self._scene.render
        scene.world = bpy.data.worlds.new("metrolight")
        scene.world.use_nodes, scene.world.cycles.sampling_method = True, "NONE"
        rebuild.emit(scene.world.node_tree, value, "OutputWorld", "Background")
        scene.camera = bpy.data.objects.new("metrolight", camera)
        scene.camera.rotation_euler = direction.to_track_quat("-Z", "Y").to_euler()
        render.resolution_x, render.resolution_y, scene.cycles.samples = *size, samples
        with tempfile.TemporaryDirectory(dir=self._job.folder) as folder:
            bpy.ops.render.render(scene=scene.name)
            path = str(Path(folder) / "world.exr")
            next(image for image in bpy.data.images if image.type == "RENDER_RESULT").save_render(path, scene=scene)
            image = bpy.data.images.load(path)
            result = pixels(image)[..., :3]
            bpy.data.images.remove(image)
        return result


def pixels(image: bpy.types.Image) -> Floats:
    """Returns the rows of an image, bottom first, with zero for what is not a finite number."""
    width, height = image.size
    numbers = np.empty(width * height * image.channels, dtype=np.float32)
    image.pixels.foreach_get(numbers)
    return np.nan_to_num(numbers, copy=False, posinf=0, neginf=0).reshape(height, width, -1)
