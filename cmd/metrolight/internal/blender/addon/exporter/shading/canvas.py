"""A mesh in one place, as something to bake on."""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property

import bpy
import numpy as np

from .. import arrays
from ..model import Floats, Integers, Placement
from . import atlas, attributes, values
from .atlas import Atlas, Soup
from .baker import ATLAS, Baker
from .footprint import Footprint
from .values import Value

REST = "rest_position"
TANGENT = "metrolight tangent"
MOST_TEXELS = 8 << 20  # in an atlas, unless its triangles are so many that they need more
AMPLE_TEXELS = 4 << 20  # an atlas is baked at a larger scale as long as it stays below this
SMALL_PICTURE = 1 << 18  # pixels; up to here, time allows for finer and smoother bakes


@dataclass(frozen=True)
class Box:
    """The part of an object's space that a medium fills."""

    low: Floats
    high: Floats
    matrix: Floats  # from that space to the world
    texture_space: Floats
    pixels: float  # that its diagonal spans in the picture


class Canvas:
    """The atlases of a mesh's slots. Their texels are about as wide as the pixels that show them."""

    def __init__(
        self, baker: Baker, footprint: Footprint, mesh: bpy.types.Mesh, placements: list[Placement], slots: int
    ) -> None:
        self.mesh, self._baker, self._footprint, self._placements, self._slot_count = (
            mesh,
            baker,
            footprint,
            placements,
            slots,
        )
        self._atlases: dict[int, Atlas] = {}
        self._proxies: dict[int, bpy.types.Mesh] = {}
        self._offsets: Floats | None = None  # of the vertices, if they are displaced
        self._keeps_normals = False  # as they were before that

    @property
    def is_used(self) -> bool:
        return bool(self._atlases)

    @cached_property
    def _corners(self) -> Integers:
        return arrays.integers(self.mesh.loop_triangles, "loops", 3)

    @cached_property
    def positions(self) -> Floats:
        """Those of the mesh's corners."""
        return arrays.floats(self.mesh.vertices, "co", 3)[arrays.integers(self.mesh.loops, "vertex_index")]

    @cached_property
    def texture_space(self) -> Floats:
        """The middle and the half-size of the box that Generated coordinates span."""
        data = self._placements[0].owner.data
        if not isinstance(data, bpy.types.Mesh | bpy.types.Curve | bpy.types.MetaBall) or not any(data.texspace_size):
            data = self.mesh
        return np.array([data.texspace_location, data.texspace_size], dtype=np.float32)

    @cached_property
    def _matrix(self) -> Floats:
        """That of the placement that looks largest."""
        matrices = np.array([placement.matrix for placement in self._placements])
        middles = matrices[:, :3, :3] @ self.positions.mean(axis=0) + matrices[:, :3, 3]
        sizes = np.linalg.norm(matrices[:, :3, :3], axis=(1, 2)) / (self._footprint.distances(middles) + 1e-6)
        matrix = matrices[np.nan_to_num(sizes).argmax()]
        return matrix if np.isfinite(matrix).all() else np.identity(4, dtype=np.float32)

    @cached_property
    def _slots(self) -> Integers:
        """Those of the mesh's triangles."""
        if self._slot_count == 1:
            return np.zeros(len(self._corners), dtype=np.int32)
        return np.clip(arrays.integers(self.mesh.loop_triangles, "material_index"), 0, self._slot_count - 1)

    def box(self) -> Box | None:
        """Returns the box round the mesh, which is never quite flat."""
        low, high = self.positions.min(axis=0), self.positions.max(axis=0)
        least = 1e-3 * (high - low).max() + 1e-6
        if not np.isfinite(least):
            return None
        linear = self._matrix[:3, :3]
        middle, diagonal = linear @ (low + high) / 2 + self._matrix[:3, 3], np.linalg.norm(linear @ (high - low))
        width = self._footprint.widths(middle[None], np.array([diagonal / 2]), anywhere=True)[0]
        return Box(low - least, high + least, self._matrix, self.texture_space, float(diagonal / width))

    def has_atlas(self, slot: int) -> bool:
        return slot in self._atlases

    def has_faces(self, slot: int) -> bool:
        return bool(len(self.mesh.polygons)) and (self._slot_count == 1 or bool((self._slots == slot).any()))

    @cached_property
    def _layout(self) -> tuple[Soup, atlas.Widths]:
        """The triangles and the widths of their texels, which are made coarser until they are few enough."""
        triangles, coarseness = self.positions[self._corners], 1.0
        anywhere, allowed = len(self._placements) > 1, MOST_TEXELS + 6 * len(triangles)

        def widths(centres: Floats, radii: Floats) -> Floats:
            return coarseness * self._footprint.widths(centres, radii, anywhere)

        trial = 16  # at first they are counted at a fraction of the size, since they might be too many to count
        coarseness = trial
        soup = atlas.refined(triangles, self._matrix, widths)
        estimate = (Atlas(soup.positions, self._matrix, widths).area - 6 * len(soup.parents)) * trial**2 / 2
        coarseness = max(estimate / allowed / 4, 1) ** 0.5
        while True:
            soup = atlas.refined(triangles, self._matrix, widths)
            if (excess := Atlas(soup.positions, self._matrix, widths).area / allowed) <= 1 or coarseness > 1e4:
                return soup, widths
            coarseness *= 1.1 * excess**0.5

    @property
    def soup(self) -> Soup:
        return self._layout[0]

    def spread(self, at_corners: Floats) -> Floats:
        """Takes values at the corners of the mesh to those of the soup."""
        return self.soup.spread(at_corners, self._corners)

    def _triangles_of(self, slot: int) -> Integers:
        return np.flatnonzero(self._slots[self.soup.parents] == slot).astype(np.int32)

    def _atlas(self, slot: int) -> Atlas:
        if slot not in self._atlases:
            self._atlases[slot] = Atlas(self.soup.positions[self._triangles_of(slot)], self._matrix, self._layout[1])
        return self._atlases[slot]

    def uvs(self, slot: int) -> Floats | None:
        """Returns the place of the soup's corners in the atlas of a slot, if anything has been baked on that."""
        if slot not in self._atlases:
            return None
        uvs = np.zeros((len(self.soup.parents), 3, 2), dtype=np.float32)
        uvs[self._triangles_of(slot)] = self._atlases[slot].uvs().reshape(-1, 3, 2)
        return uvs.reshape(-1, 2)

    def bake(self, slot: int, value: Value) -> tuple[Floats, tuple[float, ...]]:
        """Returns an image of a value, and the matrix that takes the slot's uvs to it."""
        layout = self._atlas(slot)
        value, proxy = self._supplied(slot, value), self._proxy(slot)
        is_small = self._footprint.pixels <= SMALL_PICTURE
        scale = int(np.clip((AMPLE_TEXELS / layout.area) ** 0.5, 1, 3 if is_small else 2))
        width, height = layout.size
        if not any(part.kind == "Bump" for part in value.walk()):
            samples = 4 if is_small and layout.area * scale**2 <= AMPLE_TEXELS / 4 else 1
            attributes.set_corners(proxy, ATLAS, layout.baking_uvs(scale))
            pixels = self._baker.on_mesh(value, proxy, self._matrix, (scale * width, scale * height), samples)
            return layout.filled(pixels, scale), layout.chart(scale)

        # Cycles takes a bump's slope across a pixel when it renders, and across a texel when it bakes.
        # So a bump is baked at the atlas's own size, and finer texels come from bakes that are shifted.
        scale = min(scale, 2) if is_small else 1
        pixels = np.empty((scale * height, scale * width, 4), dtype=np.float32)
        for x, y in itertools.product(range(scale), repeat=2):
            attributes.set_corners(proxy, ATLAS, layout.baking_uvs(1, (x / scale, y / scale)))
            pixels[y::scale, x::scale] = self._baker.on_mesh(value, proxy, self._matrix, layout.size)
        return layout.filled(pixels, scale), layout.chart(scale)

    def bake_normal(self, slot: int, normal: Value, tangents: Floats) -> tuple[Floats, tuple[float, ...]]:
        """Is like bake, and gives a normal map for the tangents at the corners of the soup."""
        attributes.set_corners(
            self._proxy(slot), TANGENT, tangents.reshape(-1, 3, 4)[self._triangles_of(slot)].reshape(-1, 4)
        )
        z = values.geometry("Normal")
        space = {"vector_type": "VECTOR", "convert_from": "OBJECT", "convert_to": "WORLD"}
        tangent = Value(
            "VectorTransform", "Vector", "VECTOR", {"Vector": attributes.reader(TANGENT, "Vector")}, settings=space
        )
        y = values.vector_math("NORMALIZE", values.vector_math("CROSS_PRODUCT", z, tangent))
        x = values.vector_math("CROSS_PRODUCT", y, z)
        sign = values.times(attributes.reader(TANGENT, "Alpha"), values.number(np.sign(np.linalg.det(self._matrix))))
        unit = values.vector_math("NORMALIZE", normal)
        along_x, along_y, along_z = [values.vector_math("DOT_PRODUCT", unit, axis) for axis in (x, y, z)]
        pixels, chart = self.bake(slot, values.combine(along_x, values.times(along_y, sign), along_z))
        return np.clip((pixels + 1) / 2, 0, 1), chart

    def _proxy(self, slot: int) -> bpy.types.Mesh:
        """Returns the mesh on which a slot is baked."""
        if slot not in self._proxies:
            proxy = attributes.mesh_of(self.soup.take(self._triangles_of(slot)), self.mesh, self._corners)
            proxy.use_auto_texspace = False
            proxy.texspace_location, proxy.texspace_size = self.texture_space
            self._proxies[slot] = proxy
            # The first UV map is the one that shaders take, and must not be the atlas.
            self._supply(slot, attributes.rendered_uv_map(self.mesh) or "metrolight none", width=2)
        return self._proxies[slot]

    def _supply(self, slot: int, name: str, at_corners: Floats | None = None, width: int = 0) -> None:
        """Copies an attribute to the proxy. If there is no such thing, a width asks for zeros."""
        proxy = self._proxy(slot)
        if not name or name in proxy.attributes:
            return
        if at_corners is None and (at_corners := attributes.at_corners(self.mesh, name)) is None:
            if not width:
                return
            at_corners = np.zeros((len(self.mesh.loops), width), dtype=np.float32)
        attributes.set_corners(proxy, name, self.soup.take(self._triangles_of(slot)).spread(at_corners, self._corners))

    def _supplied(self, slot: int, value: Value) -> Value:
        """Gives the proxy all that a value reads of the mesh, and returns the value as it must then be."""

        def supply(part: Value) -> Value | None:
            if part.kind == "NewGeometry" and part.output in ("Pointiness", "Random Per Island"):
                name = "metrolight " + part.output  # these depend on how faces are joined, which a soup has lost
                if name not in self._proxy(slot).attributes:
                    self._supply(
                        slot, name, self._baker.on_corners(part, self.mesh, self._matrix, self.texture_space)[:, :1]
                    )
                return attributes.reader(name, "Fac")
            if (part.kind, part.output) == ("TexCoord", "Generated") and REST in self.mesh.attributes:
                self._supply(slot, REST)
                return values.transformed(
                    attributes.reader(REST, "Vector"), attributes.to_generated(self.texture_space)
                )
            if part.kind == "VertexColor":
                name = part.setting("layer_name") or attributes.rendered_color(self.mesh)
                self._supply(slot, name)
                return part.changed(layer_name=name or "metrolight none")
            if part.kind in ("Attribute", "UVMap", "NormalMap", "Tangent"):
                self._supply(slot, part.setting("attribute_name" if part.kind == "Attribute" else "uv_map"))
            return None

        return value.rewritten(supply)

    def displace(self, slot: int, displacement: Value, keeps_normals: bool) -> None:
        """Moves the vertices of a slot in the mesh that is exported. Textures are still baked where they were."""
        corners = np.unique(self._corners[self._slots == slot])
        offsets = self._baker.on_corners(displacement, self.mesh, self._matrix, self.texture_space)[corners]
        if self._offsets is None:
            self._offsets = np.zeros((len(self.mesh.vertices), 3), dtype=np.float32)
        vertices, first = np.unique(arrays.integers(self.mesh.loops, "vertex_index")[corners], return_index=True)
        self._offsets[vertices] = np.nan_to_num(offsets[first]) @ np.linalg.pinv(self._matrix[:3, :3]).T
        self._keeps_normals |= keeps_normals

    def finish(self) -> bpy.types.Mesh:
        """Returns the mesh to export, which is the soup if anything has been baked."""
        for proxy in self._proxies.values():
            bpy.data.meshes.remove(proxy)
        moved = self.mesh
        if self._offsets is not None:
            moved = self.mesh.copy()
            moved.vertices.foreach_set("co", (arrays.positions(moved) + self._offsets).ravel())
            moved.update()
        if not self.is_used:
            return moved
        soup = self.soup
        if self._offsets is not None:
            offsets = self.spread(self._offsets[arrays.integers(self.mesh.loops, "vertex_index")])
            soup = replace(soup, positions=soup.positions + offsets.reshape(-1, 3, 3))
        mesh = attributes.mesh_of(soup, self.mesh if self._keeps_normals else moved, self._corners, self._keeps_normals)
        mesh.attributes.new("material_index", "INT", "FACE").data.foreach_set("value", self._slots[soup.parents])
        return mesh
