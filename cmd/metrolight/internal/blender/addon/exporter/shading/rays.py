"""What depends on the kind of ray: the Light Path node. A path here has no kind, so each look is taken for one."""

from . import values
from .values import Value

# The outputs of a Light Path node that are not zero.
Ray = dict[str, float]
CAMERA: Ray = {"Is Camera Ray": 1, "Ray Length": 1}
DIFFUSE: Ray = {"Is Diffuse Ray": 1, "Is Reflection Ray": 1, "Ray Depth": 1, "Diffuse Depth": 1, "Ray Length": 1}
MIRROR: Ray = {
    "Is Glossy Ray": 1,
    "Is Reflection Ray": 1,
    "Is Singular Ray": 1,
    "Ray Depth": 1,
    "Glossy Depth": 1,
    "Ray Length": 1,
}
SHADOW: Ray = {"Is Shadow Ray": 1, "Ray Depth": 1, "Ray Length": 1}


def as_seen(value: Value, ray: Ray) -> Value:
    """Returns a value as one kind of ray finds it. Light falls off as it does in nature, and has no IES profile."""

    def settle(part: Value) -> Value | None:
        if part.kind == "LightPath":
            return values.number(ray.get(part.output, 0))
        if part.kind in ("LightFalloff", "TexIES"):
            return as_seen(part["Strength"], ray)
        return None

    return value.rewritten(settle) if value.varies & values.Varies.RAY else value


def first_light_path(value: Value) -> Value:
    return next(part for part in value.walk() if part.kind == "LightPath")


def unnatural(value: Value) -> list[tuple[Value, str]]:
    """Returns the nodes that depend on how far a ray has come, each with what is done about it."""
    found = []
    for part in value.walk():
        if part.kind == "LightPath" and part.output == "Ray Length":
            found.append((part, "cannot give the length of a ray, and gives one"))
        elif part.kind == "LightFalloff" and (part.output != "Quadratic" or not part["Smooth"].equals(0)):
            found.append((part, "cannot change how light falls off, which is with the square of the distance"))
    return found
