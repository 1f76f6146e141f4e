"""Makes Blender's nodes from values, so that Cycles can evaluate them."""

import bpy

from . import values
from .values import Value

_OF_EVERY_NODE = {property.identifier for property in bpy.types.ShaderNode.bl_rna.properties}


def emit(tree: bpy.types.ShaderNodeTree, value: Value, output: str, shader: str) -> None:
    """Replaces the nodes of a tree by a shader that emits a value, and an output. Both are given by their kinds."""
    tree.nodes.clear()
    emission = Value(shader, shader, "SHADER", {"Color": values.convert(value, "RGBA")})
    _Builder(tree).feed(tree.nodes.new("ShaderNode" + output).inputs[0], emission)


class _Builder:
    def __init__(self, tree: bpy.types.ShaderNodeTree) -> None:
        self._tree = tree
        self._nodes: dict[bytes, bpy.types.Node] = {}

    def feed(self, socket: bpy.types.NodeSocket, value: Value) -> None:
        if value.is_constant and (value.kind == "Default" or value.type != "VECTOR"):
            socket.default_value = {"VALUE": value.numbers[0], "RGBA": (*value.numbers, 1)}.get(
                value.type, value.numbers
            )
            if value.type != "VALUE" or socket.default_value == value.numbers[0] or value.kind == "Default":
                return
        self._tree.links.new(self._output(value), socket)

    def _output(self, value: Value) -> bpy.types.NodeSocket:
        if value.is_constant:  # a link, where a socket would ignore or limit its own value
            if value.type == "VALUE":
                node = self._tree.nodes.new("ShaderNodeValue")
                node.outputs[0].default_value = value.numbers[0]
                return node.outputs[0]
            inputs = dict(zip("XYZ", map(values.number, value.numbers), strict=True))
            return self._plain_output(Value("CombineXYZ", "Vector", "VECTOR", inputs))
        if value.kind == "Convert":
            return self._plain_output(_conversion(value))
        if value.kind == "TexImage" and value.output == "Color" and has_used_alpha(value):
            # Cycles divides an image's colour by its alpha only if something uses that.
            alpha = Value(
                value.kind,
                "Alpha",
                "VALUE",
                value.inputs,
                node=value.node,
                settings=value.settings,
                source=value.source,
            )
            keep = self._tree.nodes.new("ShaderNodeMixRGB")
            self.feed(keep.inputs[0], values.math("MULTIPLY", alpha, values.number(1e-20)))
            self._tree.links.new(self._plain_output(value), keep.inputs[1])
            return keep.outputs[0]
        return self._plain_output(value)

    def _plain_output(self, value: Value) -> bpy.types.NodeSocket:
        node = self._nodes.get(value.node_key)
        if node is None:
            node = self._nodes[value.node_key] = self._tree.nodes.new("ShaderNode" + value.kind)
            if value.node:
                _copy(value.node, node, _OF_EVERY_NODE)
                if value.kind == "Normal":
                    node.outputs[0].default_value = value.node.outputs[0].default_value
            for name, setting in value.settings.items():
                setattr(node, name, setting)
            for socket in node.inputs:
                if socket.identifier in value.inputs:
                    self.feed(socket, value[socket.identifier])
        return next(socket for socket in node.outputs if socket.identifier == value.output)


def has_used_alpha(image: Value) -> bool:
    """Reports whether the Alpha of an Image Texture node leads anywhere."""
    return image.node is not None and bool(image.node.outputs["Alpha"].is_linked)


def _conversion(value: Value) -> Value:
    """Returns a node that passes on its input, whose socket converts it."""
    if value.type == "VALUE":
        return Value("Math", "Value", "VALUE", {"Value": value["From"], "Value_001": values.ZERO})
    if value.type == "VECTOR":
        return Value("VectorMath", "Vector", "VECTOR", {"Vector": value["From"]})
    return Value("MixRGB", "Color", "RGBA", {"Fac": values.ZERO, "Color1": value["From"]})


def _copy(original: bpy.types.bpy_struct, copy: bpy.types.bpy_struct, but: set[str]) -> None:
    """Copies all the settings of a node, or of a part of one such as a ramp."""
    for property in original.bl_rna.properties:
        name = property.identifier
        if name in but or name == "rna_type":
            continue
        setting = getattr(original, name)
        if property.type == "COLLECTION":
            _copy_items(setting, getattr(copy, name))
        elif not property.is_readonly:
            if getattr(copy, name) != setting and not (property.type == "ENUM" and setting == ""):
                setattr(copy, name, setting)
        elif property.type == "POINTER" and setting is not None:
            _copy(setting, getattr(copy, name), set())
    if isinstance(copy, bpy.types.CurveMapping):
        copy.update()


def _copy_items(originals: bpy.types.bpy_prop_collection, copies: bpy.types.bpy_prop_collection) -> None:
    """Copies the stops of a ramp, the curves of a mapping, or the points of a curve."""
    if len(originals) and isinstance(originals[0], bpy.types.ColorRampElement):
        copies.remove(copies[1])  # a ramp sorts its stops, so they go in from left to right
        copies[0].position = originals[0].position
        for original in originals[1:]:
            copies.new(original.position)
    while len(copies) < len(originals):
        copies.new(0, 0)
    for original, copy in zip(originals, copies, strict=False):
        _copy(original, copy, {"position"})
