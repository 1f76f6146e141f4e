"""Takes a tree of shaders apart into what scatters, what lets light straight through, and what emits."""

from dataclasses import dataclass

from . import values
from .angles import ANGULAR
from .textures import in_unit
from .values import BLACK, NO_SHADER, ONE, WHITE, ZERO, Value


@dataclass(frozen=True)
class Surface:
    """A surface, which scatters and emits where it is covered."""

    scattering: Value = NO_SHADER  # a tree with no Emission, and a Transparent only where coverage cannot stand for it
    coverage: Value = ONE
    emission: Value = BLACK


def transparent(tint: Value) -> Value:
    return Value("BsdfTransparent", "BSDF", "SHADER", {"Color": tint})


def separate(shader: Value) -> Surface:
    if shader.kind == "MixShader":
        return _mix(separate(shader["Shader"]), separate(shader["Shader_001"]), in_unit(shader["Fac"]))
    if shader.kind == "AddShader":
        a, b = _covered(separate(shader["Shader"])), _covered(separate(shader["Shader_001"]))
        both = shader.changed({"Shader": a.scattering, "Shader_001": b.scattering})
        return Surface(both, ONE, values.blend("ADD", a.emission, b.emission, ONE))
    if shader.kind in ("Emission", "Background"):
        return Surface(emission=values.times(shader["Color"], shader["Strength"]))
    if shader.kind == "BsdfTransparent":
        return _transparent(shader["Color"])
    if shader.kind == "BsdfPrincipled":
        emission = values.times(shader["Emission Color"], shader["Emission Strength"])
        bare = shader.changed({"Emission Color": BLACK, "Emission Strength": ZERO, "Alpha": ONE})
        return _mix(Surface(coverage=ZERO), Surface(bare, ONE, _under_coat(emission, shader)), in_unit(shader["Alpha"]))
    return Surface(shader)


def _under_coat(emission: Value, principled: Value) -> Value:
    """Returns what a coat leaves of an emission, at a typical angle."""
    passed = values.times(principled["Coat Tint"], values.number(0.92))
    return values.times(emission, values.mix(WHITE, passed, principled["Coat Weight"]))


def _transparent(tint: Value) -> Surface:
    """Coverage stands for as much of it as is grey, since shadow rays pass through that."""
    if tint.kind == "Convert" and tint["From"].type == "VALUE" and not tint.varies & ANGULAR:
        return Surface(coverage=values.math("SUBTRACT", ONE, in_unit(tint["From"])))
    if not tint.is_constant:
        return Surface(transparent(tint))
    grey = min(max(min(tint.numbers), 0), 1)
    if grey == 1 or len(set(tint.numbers)) == 1:
        return Surface(coverage=values.number(1 - grey))
    return Surface(transparent(values.color(*[(x - grey) / (1 - grey) for x in tint.numbers])), values.number(1 - grey))


def _covered(surface: Surface) -> Surface:
    """Returns the same surface with a coverage of one."""
    scattering = values.mix(transparent(WHITE), surface.scattering, surface.coverage)
    return Surface(scattering, ONE, values.times(surface.emission, surface.coverage))


def _mix(a: Surface, b: Surface, factor: Value) -> Surface:
    if factor.varies & ANGULAR:
        a, b = _covered(a), _covered(b)
    coverage = factor if a.coverage.equals(0) and b.coverage.equals(1) else values.mix(a.coverage, b.coverage, factor)
    if a.coverage.equals(0) or b.coverage.equals(0):
        only = b if a.coverage.equals(0) else a
        return Surface(only.scattering, coverage, only.emission)
    if coverage != b.coverage:
        factor = values.math("DIVIDE", values.times(factor, b.coverage), coverage, clamp=True)
    return Surface(values.mix(a.scattering, b.scattering, factor), coverage, values.mix(a.emission, b.emission, factor))


def split_strength(emission: Value) -> tuple[Value, float]:
    """Returns a colour and a constant factor whose product is the emission, so that the colour may stay an image."""
    if factors := values.as_product(emission):
        for factor, rest in (factors, factors[::-1]):
            if factor.is_constant and min(factor.numbers) == max(factor.numbers) > 0:
                color, strength = split_strength(rest)
                return color, strength * factor.numbers[0]
    return emission, 1.0
