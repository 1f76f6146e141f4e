"""Turns the world's surface into lights: a colour, an image, or a bake of anything else, and a sun for each sky."""

import math

import numpy as np
from mathutils import Matrix, Vector

from .. import pbrt
from . import baker, closures, images, pictures, rays, trees, values
from .textures import Workshop
from .trees import Warn
from .values import Value

# From our latitude and longitude, which runs anticlockwise from +x, to Blender's, which runs clockwise from −x.
TO_EQUIRECTANGULAR = Matrix.Diagonal((-1, 1, 1, 1))
DIRECTION = trees.coordinates("Generated")
DIRECTIONS = (("TexCoord", "Generated"), ("NewGeometry", "Position"))


class World:
    def __init__(self, shop: Workshop, warn: Warn, pixel_angle: float) -> None:
        self._shop, self._warn, self._pixel_angle = shop, warn, pixel_angle

    def lights(self, shader: Value) -> list[pbrt.Statement]:
        """Returns the lights for a shader. The camera may be shown one world while another lights the scene."""
        seen, lighting, mirrored = [self._radiance(shader, ray) for ray in (rays.CAMERA, rays.DIFFUSE, rays.MIRROR)]
        if mirrored != lighting:
            self._warn(
                rays.first_light_path(shader),
                "cannot tell glossy rays from diffuse ones, and both find what diffuse ones do",
            )
        visibility = self._shop.job.scene.world.cycles_visibility
        if len({visibility.diffuse, visibility.glossy, visibility.transmission}) > 1:
            self._shop.job.warn(
                "the world is hidden from some scattered rays and not from others, so all find what diffuse ones do"
            )
        seen, lighting = seen if visibility.camera else values.BLACK, lighting if visibility.diffuse else values.BLACK
        if seen == lighting:
            return self._lights(seen, pbrt.boolean("visibletocamera", True))
        return self._lights(lighting, pbrt.boolean("visibletocamera", False)) + self._lights(
            seen, pbrt.boolean("onlycamera", True)
        )

    def _radiance(self, shader: Value, ray: rays.Ray) -> Value:
        return self._shop.baker.folded(
            closures.separate(rays.as_seen(shader, ray)).emission.rewritten(self._for_camera)
        )

    def _for_camera(self, part: Value) -> Value | None:
        """Returns the coordinates that depend on the scene's camera, which is not the one that bakes."""
        job = self._shop.job
        camera = job.scene.camera
        if part.kind != "TexCoord" or part.output not in ("Camera", "Window") or not camera or camera.type != "CAMERA":
            return None
        local = values.transformed(
            DIRECTION,
            np.diag([1, 1, -1, 1]) @ np.array(camera.matrix_world.normalized().to_3x3().transposed().to_4x4()),
        )
        if part.output == "Camera":
            return local
        x, y, z = values.separate(local)
        z = values.math("MAXIMUM", z, values.number(1e-3))
        spans = [values.times(z, values.number(self._pixel_angle * side)) for side in job.size]
        u, v = [
            values.math("ADD", values.math("DIVIDE", a, span), values.number(0.5))
            for a, span in zip((x, y), spans, strict=True)
        ]
        return values.combine(u, v, values.ZERO)

    def _lights(self, radiance: Value, visibility: pbrt.Parameter) -> list[pbrt.Statement]:
        if radiance.is_constant:
            even = pbrt.rgb("L", np.maximum(radiance.numbers, 0))
            return (
                [pbrt.statement("LightSource", "infinite", parameters=[even, visibility])]
                if max(radiance.numbers) > 0
                else []
            )
        skies = [
            part
            for part in radiance.walk()
            if part.kind == "TexSky" and part.setting("sky_type") not in ("PREETHAM", "HOSEK_WILKIE")
        ]
        skies = [sky for sky in skies if sky.setting("sun_disc")]
        sunless = radiance.rewritten(lambda part: part.changed(sun_disc=False) if part in skies else None)
        color, strength = closures.split_strength(sunless)
        filename, matrix = self._image(color) or (self._bake(color), Matrix.Identity(4))
        parameters = [
            pbrt.string("mapname", filename),
            pbrt.real("scale", strength),
            pbrt.boolean("bilinear", True),
            visibility,
        ]
        lights = pbrt.block(
            [pbrt.transform(np.array(matrix)), pbrt.statement("LightSource", "infinite", parameters=parameters)]
        )
        return lights + [sun for sky in skies for sun in self._sun(radiance, skies, sky, visibility)]

    def _image(self, color: Value) -> tuple[str, Matrix] | None:
        """Returns the file of an Environment Texture that is only turned, and the transform of its light."""
        if (
            color.kind != "TexEnvironment"
            or color.setting("projection") != "EQUIRECTANGULAR"
            or images.has_own_mapping(color)
        ):
            return None
        origin, matrix = images.mapped(color["Vector"])
        image, turn = color.setting("image"), matrix.to_3x3()
        if (origin.kind, origin.output) not in DIRECTIONS or matrix.translation.length or not turn.is_orthogonal:
            return None
        if (
            not image.is_float
            or image.source not in ("FILE", "GENERATED")
            or color.setting("interpolation") == "Closest"
        ):
            return None
        is_linear = image.colorspace_settings.name in images.LINEAR_SPACES
        filename = self._shop.images.copy(image, (".hdr",)) if is_linear else None
        filename = filename or self._shop.job.add_asset(pictures.radiance(baker.pixels(image)[..., :3]), ".hdr")
        return filename, matrix.transposed() @ TO_EQUIRECTANGULAR

    def _bake(self, color: Value) -> str:
        """Bakes as finely as the world's images are, or else as the picture is. A sky alone needs little."""
        parts = list(color.walk())
        widths = [images.size_of(part.setting("image"))[0] for part in parts if part.kind == "TexEnvironment"]
        if any(
            part.kind.startswith("Tex") and part.kind not in ("TexEnvironment", "TexSky", "TexCoord") for part in parts
        ):
            widths.append(round(2 * math.pi / self._pixel_angle))
        width = min(2 ** math.ceil(math.log2(max([*widths, 512]))), 4096)
        return self._shop.job.add_asset(
            pictures.radiance(self._shop.baker.all_round(color, width, 4 if width <= 1024 else 1)), ".hdr"
        )

    def _sun(self, radiance: Value, skies: list[Value], sky: Value, visibility: pbrt.Parameter) -> list[pbrt.Statement]:
        """Returns a sun whose irradiance is what the disc of one sky adds to the whole world."""
        elevation, rotation, size = (
            sky.setting("sun_elevation"),
            sky.setting("sun_rotation"),
            max(sky.setting("sun_size"), 1e-3),
        )
        direction = Vector(
            (math.cos(elevation) * math.sin(rotation), math.cos(elevation) * math.cos(rotation), math.sin(elevation))
        )

        def measured(lit: bool) -> np.ndarray:
            shown = radiance.rewritten(
                lambda part: part.changed(sun_disc=lit and part == sky) if part in skies else None
            )
            colors, solid_angles = self._shop.baker.towards(shown, direction, min(1.1 * size + 1e-3, 2.5), 32)
            return (colors * solid_angles[..., None]).sum(axis=(0, 1), dtype=np.float64)

        irradiance = np.maximum(measured(True) - measured(False), 0)
        if not irradiance.any():
            return []
        ends = [pbrt.numbers("point3", "from", direction), pbrt.numbers("point3", "to", (0, 0, 0))]
        parameters = [pbrt.rgb("L", irradiance), *ends, pbrt.real("angle", math.degrees(size)), visibility]
        return [pbrt.statement("LightSource", "distant", parameters=[*parameters, pbrt.string("name", "sun")])]
