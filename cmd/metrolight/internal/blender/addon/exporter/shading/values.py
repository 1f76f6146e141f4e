"""Node trees as immutable expressions, which are simplified as they are built."""

import enum
import hashlib
import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, TypeAlias

import bpy
import numpy as np
from numpy.typing import NDArray

Type = Literal["VALUE", "RGBA", "VECTOR", "SHADER"]
Setting: TypeAlias = Any  # a property of a node, which Blender gives no type
LUMINANCE = (0.2126729, 0.7151522, 0.0721750)


class Varies(enum.Flag):
    """What a value depends on."""

    NEVER = 0
    SURFACE = enum.auto()  # the point of the object
    WORLD = enum.auto()  # where the object is
    OBJECT = enum.auto()  # a property of the object
    VIEW = enum.auto()  # the angle from which it is seen
    SIDE = enum.auto()
    RAY = enum.auto()  # the kind of ray that meets it


class Value:
    """One output of a shader node, with all that feeds it. Values that compute the same thing are equal.

    The kind is the node's type without "ShaderNode", or else "Constant", or "Convert" for a change of type. A socket
    with no link has a "Default", which is a constant too. The settings are those that differ from the original node's.
    """

    def __init__(
        self,
        kind: str,
        output: str,
        type: Type,
        inputs: Mapping[str, "Value"] | None = None,
        *,
        node: bpy.types.ShaderNode | None = None,
        settings: Mapping[str, Setting] | None = None,
        numbers: tuple[float, ...] = (),
        source: Varies = Varies.NEVER,
    ) -> None:
        self.kind, self.output, self.type, self.node, self.numbers = kind, output, type, node, numbers
        self.inputs, self.settings = dict(inputs or {}), dict(settings or {})
        self.source = source  # what it depends on besides its inputs
        self.varies = source
        for value in self.inputs.values():
            self.varies |= value.varies
        feeding = [(name, value.key) for name, value in self.inputs.items()]
        identity = (kind, node and node.as_pointer(), self.settings, numbers, source.value, feeding)
        self.node_key = hashlib.blake2b(repr(identity).encode(), digest_size=12).digest()
        self.key: bytes = self.node_key + f"{output} {type}".encode()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __getitem__(self, socket: str) -> "Value":
        return self.inputs[socket]

    def setting(self, name: str) -> Setting:
        """Returns a property of the node, or None if it has no such thing."""
        return self.settings[name] if name in self.settings else getattr(self.node, name, None)

    @property
    def is_constant(self) -> bool:
        return bool(self.numbers)

    def equals(self, number: float) -> bool:
        """Reports whether it is a constant whose every component is the number."""
        return self.is_constant and all(x == number for x in self.numbers)

    def changed(
        self, inputs: Mapping[str, "Value"] | None = None, *, source: Varies | None = None, **settings: Setting
    ) -> "Value":
        """Returns the same output of a node in which the things given differ."""
        copy = Value(
            self.kind,
            self.output,
            self.type,
            self.inputs | dict(inputs or {}),
            node=self.node,
            settings=self.settings | settings,
            numbers=self.numbers,
            source=self.source if source is None else source,
        )
        return simplified(copy)

    def walk(self) -> Iterator["Value"]:
        """Yields it and all that feeds it, once each and always in the same order."""
        seen, left = {self}, [self]
        while left:
            yield (value := left.pop())
            for feeding in value.inputs.values():
                if feeding not in seen:
                    seen.add(feeding)
                    left.append(feeding)

    def rewritten(self, replace: Callable[["Value"], "Value | None"]) -> "Value":
        """Returns it with the outermost parts replaced for which the function has a replacement."""
        done: dict[Value, Value] = {}

        def visit(value: Value) -> Value:
            if value not in done:
                result = replace(value)
                if result is None:
                    inputs = {name: visit(feeding) for name, feeding in value.inputs.items()}
                    result = value if inputs == value.inputs else value.changed(inputs)
                done[value] = convert(result, value.type)
            return done[value]

        return visit(self)


def number(x: float) -> Value:
    return Value("Constant", "", "VALUE", numbers=(float(x),))


def color(*rgb: float) -> Value:
    return Value("Constant", "", "RGBA", numbers=tuple(map(float, rgb)))


def vector(*xyz: float) -> Value:
    return Value("Constant", "", "VECTOR", numbers=tuple(map(float, xyz)))


ZERO, ONE = number(0), number(1)
BLACK, WHITE = color(0, 0, 0), color(1, 1, 1)
NO_SHADER = Value("Default", "", "SHADER")


def convert(value: Value, type: Type) -> Value:
    """Returns a value as a socket of another type takes it."""
    if value.type == type:
        return value
    if value.type == "SHADER":
        return convert(ZERO, type)
    if type == "SHADER":
        return Value("Emission", "Emission", type, {"Color": convert(value, "RGBA"), "Strength": ONE})
    if value.kind == "Convert" and value["From"].type == "VALUE":
        return convert(value["From"], type)
    if not value.is_constant:
        return Value("Convert", "", type, {"From": value})
    numbers = value.numbers * (3 // len(value.numbers))
    if type == "VALUE":
        weights = LUMINANCE if value.type == "RGBA" else (1 / 3,) * 3
        numbers = numbers[:1] if len(set(numbers)) == 1 else (sum(map(operator.mul, numbers, weights)),)
    return Value(value.kind, "", type, numbers=numbers)


def math(operation: str, a: Value, b: Value = ZERO, clamp: bool = False) -> Value:
    inputs = {"Value": convert(a, "VALUE"), "Value_001": convert(b, "VALUE")}
    return simplified(Value("Math", "Value", "VALUE", inputs, settings={"operation": operation, "use_clamp": clamp}))


def vector_math(operation: str, a: Value, b: Value = ZERO) -> Value:
    inputs = {"Vector": convert(a, "VECTOR"), "Vector_001": convert(b, "VECTOR")}
    if operation == "DOT_PRODUCT":
        return Value("VectorMath", "Value", "VALUE", inputs, settings={"operation": operation})
    return Value("VectorMath", "Vector", "VECTOR", inputs, settings={"operation": operation})


def combine(x: Value, y: Value, z: Value) -> Value:
    return simplified(Value("CombineXYZ", "Vector", "VECTOR", {"X": x, "Y": y, "Z": z}))


def separate(value: Value) -> list[Value]:
    return [Value("SeparateXYZ", axis, "VALUE", {"Vector": convert(value, "VECTOR")}) for axis in "XYZ"]


def transformed(point: Value, matrix: NDArray[np.floating[Any]]) -> Value:
    """Returns a point under an affine map, which is given by its rows."""
    rows = matrix[:3].tolist()
    return combine(*[math("ADD", vector_math("DOT_PRODUCT", point, vector(*row[:3])), number(row[3])) for row in rows])


def geometry(output: str) -> Value:
    """Returns a vector of the Geometry node, for a tree that is known not to care where its object is."""
    return Value("NewGeometry", output, "VECTOR", source=Varies.SURFACE)


def blend(operation: str, a: Value, b: Value, factor: Value) -> Value:
    """Returns a blend of two colours, by a factor that is limited to [0, 1]."""
    inputs = {"Fac": factor, "Color1": convert(a, "RGBA"), "Color2": convert(b, "RGBA")}
    return simplified(Value("MixRGB", "Color", "RGBA", inputs, settings={"blend_type": operation, "use_clamp": False}))


def mix(a: Value, b: Value, factor: Value) -> Value:
    """Returns what lies between two numbers, colours or shaders, at a factor that is limited to [0, 1]."""
    if a.type == "RGBA":
        return blend("MIX", a, b, factor)
    if a.type == "SHADER":
        return simplified(Value("MixShader", "Shader", "SHADER", {"Fac": factor, "Shader": a, "Shader_001": b}))
    inputs = {"Factor_Float": factor, "A_Float": a, "B_Float": b}
    return simplified(
        Value("Mix", "Result_Float", "VALUE", inputs, settings={"data_type": "FLOAT", "clamp_factor": True})
    )


def times(a: Value, b: Value) -> Value:
    return math("MULTIPLY", a, b) if a.type == b.type == "VALUE" else blend("MULTIPLY", a, b, ONE)


def clamped(value: Value) -> Value:
    return math("ADD", value, clamp=True)


def _blended(value: Value, operation: str) -> tuple[Value, Value, Value] | None:
    if value.kind == "MixRGB" and value.setting("blend_type") == operation and not value.setting("use_clamp"):
        return value["Color1"], value["Color2"], value["Fac"]
    return None


def as_mix(value: Value) -> tuple[Value, Value, Value] | None:
    """Returns the arguments of mix that would give the value, if there are any."""
    if value.kind == "MixShader":
        return value["Shader"], value["Shader_001"], value["Fac"]
    if value.kind == "Mix" and value.setting("data_type") == "FLOAT" and value.setting("clamp_factor"):
        return value["A_Float"], value["B_Float"], value["Factor_Float"]
    return _blended(value, "MIX")


def as_product(value: Value) -> tuple[Value, Value] | None:
    """Returns the arguments of times that would give the value, if there are any."""
    if value.kind == "Math" and value.setting("operation") == "MULTIPLY" and not value.setting("use_clamp"):
        return value["Value"], value["Value_001"]
    if parts := _blended(value, "MULTIPLY"):
        return parts[0], mix(WHITE, parts[1], parts[2])
    return None


ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "ADD": operator.add,
    "SUBTRACT": operator.sub,
    "MULTIPLY": operator.mul,
    "DIVIDE": lambda a, b: a / b if b else 0,
    "MINIMUM": min,
    "MAXIMUM": max,
    "GREATER_THAN": operator.gt,
    "LESS_THAN": operator.lt,
}


def simplified(value: Value) -> Value:
    """Does the simplest arithmetic on a value's inputs. Cycles works out any other constant."""
    if value.kind == "Convert":
        return convert(value["From"], value.type)
    if parts := as_mix(value):
        return _simplified_mix(*parts) or value
    if factors := as_product(value):
        return _simplified_product(*factors) or value
    if value.kind == "AddShader" and NO_SHADER in value.inputs.values():
        return value["Shader_001"] if value["Shader"] == NO_SHADER else value["Shader"]
    if (parts := _blended(value, "ADD")) and parts[2].equals(1):
        a, b, _ = parts
        if a.is_constant and b.is_constant:
            return color(*map(operator.add, a.numbers, b.numbers))
        return a if b.equals(0) else b if a.equals(0) else value
    if not all(feeding.is_constant for feeding in value.inputs.values()):
        return value
    if value.kind == "CombineXYZ":
        return vector(*[value[axis].numbers[0] for axis in "XYZ"])
    if value.kind == "Math" and (operation := ARITHMETIC.get(value.setting("operation"))):
        result = operation(value["Value"].numbers[0], value["Value_001"].numbers[0])
        return number(min(max(result, 0), 1) if value.setting("use_clamp") else result)
    return value


def _simplified_mix(a: Value, b: Value, factor: Value) -> Value | None:
    if a == b or a.is_constant and a.numbers == b.numbers:
        return a
    if not factor.is_constant:
        return None
    t = factor.numbers[0]
    if t <= 0 or t >= 1:
        return a if t <= 0 else b
    if a.is_constant and b.is_constant:
        return Value(
            "Constant", "", a.type, numbers=tuple(x + t * (y - x) for x, y in zip(a.numbers, b.numbers, strict=True))
        )
    return None


def _simplified_product(a: Value, b: Value) -> Value | None:
    if a.equals(0) or b.equals(1):
        return a
    if b.equals(0) or a.equals(1):
        return b
    if a.is_constant and b.is_constant:
        return Value("Constant", "", a.type, numbers=tuple(map(operator.mul, a.numbers, b.numbers)))
    return None
