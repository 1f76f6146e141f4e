"""Reads a node tree as values, seeing through groups, reroutes and whatever is muted."""

from collections.abc import Callable

import bpy

from . import values
from .values import Type, Value, Varies

Warn = Callable[[Value, str], None]  # takes a node's value, and the rest of a sentence about that node

TYPES: dict[str, Type] = {
    "VALUE": "VALUE",
    "INT": "VALUE",
    "BOOLEAN": "VALUE",
    "RGBA": "RGBA",
    "VECTOR": "VECTOR",
    "SHADER": "SHADER",
}
PLACED = Varies.SURFACE | Varies.WORLD

# What nodes depend on besides their inputs, by kind, or by kind and output.
SOURCES: dict[str | tuple[str, str], Varies] = {
    **dict.fromkeys(["Attribute", "VertexColor", "UVMap", "TexCoord", "Wireframe"], Varies.SURFACE),
    **dict.fromkeys(["Bump", "NormalMap", "Bevel", "Tangent", "Displacement", "VectorDisplacement"], Varies.SURFACE),
    **dict.fromkeys(
        [("NewGeometry", name) for name in ("Pointiness", "Random Per Island", "Parametric")], Varies.SURFACE
    ),
    **dict.fromkeys(["NewGeometry", "CameraData", "AmbientOcclusion", "VectorTransform"], PLACED),
    **dict.fromkeys([("TexCoord", name) for name in ("Camera", "Window", "Reflection")], PLACED),
    **dict.fromkeys(
        ["HairInfo", "PointInfo", "ParticleInfo", "VolumeInfo", "TexPointDensity", "TexSky"], Varies.SURFACE
    ),
    **dict.fromkeys(["LightPath", "LightFalloff", "TexIES"], Varies.RAY),
    "ObjectInfo": Varies.OBJECT,
    "Fresnel": Varies.VIEW,
    "LayerWeight": Varies.VIEW,
    ("NewGeometry", "Backfacing"): Varies.SIDE,
}

# The textures that take their coordinates from the surface if their Vector has no link.
COORDINATES = {
    "TexImage": "UV",
    **dict.fromkeys(["TexBrick", "TexChecker", "TexGabor", "TexGradient", "TexMagic", "TexNoise"], "Generated"),
    **dict.fromkeys(["TexVoronoi", "TexWave"], "Generated"),
}


def read_output(tree: bpy.types.ShaderNodeTree, warn: Warn) -> dict[str, Value]:
    """Returns what feeds each socket of the output node that Cycles would use, and nothing if there is no such node."""
    output = tree.get_output_node("CYCLES")
    if output is None:
        return {}
    scope = _Scope(tree, warn)
    return {socket.identifier: scope.read(socket) for socket in output.inputs if socket.type in TYPES}


def coordinates(output: str) -> Value:
    """Returns an output of a new Texture Coordinate node."""
    return Value("TexCoord", output, "VECTOR", source=Varies.SURFACE)


def _default(socket: bpy.types.NodeSocket, kind: str = "Default") -> Value:
    type = TYPES.get(socket.type, "VALUE")
    if type == "SHADER":
        return values.NO_SHADER
    numbers = socket.default_value
    return Value(kind, "", type, numbers=(float(numbers),) if type == "VALUE" else tuple(numbers)[:3])


class _Scope:
    """One use of a tree: a material's own, or a group's within another."""

    def __init__(
        self, tree: bpy.types.ShaderNodeTree, warn: Warn, outer: tuple["_Scope", bpy.types.Node] | None = None
    ) -> None:
        self._warn, self._outer = warn, outer
        self._links = {link.to_socket: link.from_socket for link in tree.links if link.is_valid and not link.is_muted}
        self._outputs: dict[bpy.types.NodeSocket, Value | None] = {}
        self._groups: dict[bpy.types.Node, _Scope] = {}

    def read(self, socket: bpy.types.NodeSocket) -> Value:
        """Returns the value of an input."""
        value = self._linked(socket) or _default(socket)
        if socket.type == "SHADER" and value.kind == "Default":
            return values.NO_SHADER
        return values.convert(value, TYPES.get(socket.type, "VALUE"))

    def _linked(self, socket: bpy.types.NodeSocket) -> Value | None:
        origin = self._links.get(socket)
        if origin is None or not origin.enabled or origin.type not in TYPES:
            return None
        if origin not in self._outputs:
            self._outputs[origin] = None  # which ends a loop
            self._outputs[origin] = self._output(origin)
        return self._outputs[origin]

    def _output(self, socket: bpy.types.NodeSocket) -> Value | None:
        node = socket.node
        if node.type == "REROUTE":
            return self._linked(node.inputs[0])
        if node.mute:
            passed = [link.from_socket for link in node.internal_links if link.to_socket == socket]
            return self._linked(passed[0]) if passed else None
        if node.type == "GROUP_INPUT":
            return self._outer and self._outer[0]._matching(self._outer[1], socket)
        if hasattr(node, "node_tree"):
            return self._group_output(node, socket)
        if node.type in ("RGB", "VALUE"):
            return _default(socket, "Constant")
        return self._node_output(node, socket)

    def _matching(self, node: bpy.types.Node, socket: bpy.types.NodeSocket) -> Value | None:
        """Returns the input of a node that stands for a socket on the other side of a group's boundary."""
        return next((self.read(own) for own in node.inputs if own.identifier == socket.identifier), None)

    def _group_output(self, node: bpy.types.Node, socket: bpy.types.NodeSocket) -> Value | None:
        tree = node.node_tree
        outputs = (
            [inner for inner in tree.nodes if inner.type == "GROUP_OUTPUT" and inner.is_active_output] if tree else []
        )
        if not outputs:
            self._warn(Value("Group", "", "VALUE", node=node), "has no group with an output, and is left out")
            return None
        if node not in self._groups:
            self._groups[node] = _Scope(tree, self._warn, (self, node))
        return self._groups[node]._matching(outputs[0], socket)

    def _node_output(self, node: bpy.types.Node, socket: bpy.types.NodeSocket) -> Value | None:
        kind = node.bl_idname.removeprefix("ShaderNode")
        if kind in ("Script", "ShaderToRGB", "EeveeSpecular") or kind == node.bl_idname:
            self._warn(Value(kind, "", "VALUE", node=node), "is not one of Cycles' own, and is left out")
            return None
        inputs = {own.identifier: self.read(own) for own in node.inputs if own.enabled and own.type in TYPES}
        source = SOURCES.get((kind, socket.identifier), SOURCES.get(kind, Varies.NEVER))
        if "Vector" in inputs and inputs["Vector"].kind == "Default":
            if kind in COORDINATES:
                inputs["Vector"] = coordinates(COORDINATES[kind])
            elif kind == "TexEnvironment":
                inputs["Vector"] = Value("NewGeometry", "Position", "VECTOR", source=PLACED)
        if kind == "TexCoord" and socket.identifier == "Object" and node.object:
            source = PLACED
        if kind == "Attribute" and node.attribute_type != "GEOMETRY":
            source = Varies.OBJECT
        value = Value(kind, socket.identifier, TYPES[socket.type], inputs, node=node, source=source)
        if kind == "Mix" and node.data_type == "RGBA" and node.clamp_factor and not node.clamp_result:
            return values.blend(node.blend_type, value["A_Color"], value["B_Color"], value["Factor_Float"])
        return values.simplified(value)
