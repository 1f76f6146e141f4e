"""Turns a tree of shaders that only scatter into named materials."""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from .. import pbrt
from ..model import Floats
from . import angles, values
from .textures import Painter
from .values import NO_SHADER, Value, Varies

Sockets = dict[str, str]  # from the name of a parameter to that of a socket
Material = tuple[str, list[pbrt.Parameter]]

# The parts of a Principled BSDF that count only where the first of their sockets is not zero.
PRINCIPLED_PARTS: list[Sockets] = [
    {"metallic": "Metallic"},
    {"transmission": "Transmission Weight"},
    {"diffuseroughness": "Diffuse Roughness"},
    {"subsurface": "Subsurface Weight", "subsurfaceradius": "Subsurface Radius", "subsurfacescale": "Subsurface Scale"},
    {"coat": "Coat Weight", "coatroughness": "Coat Roughness", "coateta": "Coat IOR", "coattint": "Coat Tint"},
    {"sheen": "Sheen Weight", "sheenroughness": "Sheen Roughness", "sheentint": "Sheen Tint"},
    {"filmthickness": "Thin Film Thickness", "filmeta": "Thin Film IOR"},
]
PRINCIPLED: Sockets = {
    "basecolor": "Base Color",
    "roughness": "Roughness",
    "eta": "IOR",
    "specularlevel": "Specular IOR Level",
    "speculartint": "Specular Tint",
}
MATTE = pbrt.real("specularlevel", 0)

# The steps of the cosine at which a shader is taken whose own sockets depend on the view.
FEW_ANGLES, MANY_ANGLES = (2, 26, 64), (4, 16, 29, 45, 64)


class Scattering:
    """The materials of one slot."""

    def __init__(self, painter: Painter, normal: Value) -> None:
        self._painter = painter
        self._normal = normal  # what a Normal socket with no link has
        self._names: dict[Value, str] = {}
        self.refracts = False

    def name(self, shader: Value) -> str:
        """Returns the name of the material for a shader."""
        if shader not in self._names:
            self._names[shader] = self._define(*self._material(shader))
        return self._names[shader]

    def _define(self, type: str, parameters: list[pbrt.Parameter]) -> str:
        painter = self._painter
        return painter.shop.definitions.define(
            "MakeNamedMaterial", painter.name, [], [pbrt.string("type", type), *parameters]
        )

    def _material(self, shader: Value) -> Material:
        if shader == NO_SHADER:
            return "diffuse", [pbrt.rgb("reflectance", (0, 0, 0))]
        if shader.kind not in ("AddShader", "MixShader"):
            return self._by_view(shader) if shader.varies & angles.ANGULAR else self._leaf(shader)
        factor = shader.inputs.get("Fac")
        if factor and factor.varies & angles.ANGULAR and not angles.is_only_angular(factor):
            return self._by_view(shader)
        first, second = self.name(shader["Shader"]), self.name(shader["Shader_001"])
        if factor is None:
            return "sum", [pbrt.string("materials", first, second)]
        if factor.varies & angles.ANGULAR:
            return _view_mix(first, second, angles.curve(self._painter.shop.baker, factor))
        return "mix", [pbrt.string("materials", first, second), self._painter.parameter("amount", factor)]

    def _by_view(self, shader: Value) -> Material:
        """Returns a blend of what a shader is on its two sides, or else of what it is at a few angles."""
        fold = self._painter.shop.baker.folded
        if shader.varies & Varies.SIDE:
            back, front = [self.name(fold(angles.on_side(shader, back))) for back in (True, False)]
            return _view_mix(back, front, angles.COSINES >= 0)
        steps = FEW_ANGLES if angles.at_angle(shader, values.ONE).varies else MANY_ANGLES
        progress = angles.progress(self._painter.shop.baker, shader)
        knots = [
            (float(progress[step]), self.name(fold(angles.at_angle(shader, values.number(step / angles.STEPS)))))
            for step in steps
        ]
        return self._between(knots, np.concatenate([progress[:0:-1], progress]))

    def _between(self, knots: list[tuple[float, str]], progress: Floats) -> Material:
        """Interpolates materials that stand at rising values of something that goes with the angle."""
        middle = len(knots) // 2
        first, second = [
            self._define(*self._between(half, progress)) if len(half) > 1 else half[0][1]
            for half in (knots[:middle], knots[middle:])
        ]
        return _view_mix(first, second, np.interp(progress, (knots[middle - 1][0], knots[middle][0]), (0, 1)))

    def _leaf(self, shader: Value) -> Material:
        painter = self._painter
        match shader.kind:
            case "BsdfPrincipled":
                return self._principled(shader)
            case "BsdfAnisotropic" | "BsdfGlossy":
                return self._lobe(shader, "glossy", {})
            case "BsdfGlass" | "BsdfRefraction":
                self.refracts = True
                return self._lobe(shader, shader.kind.removeprefix("Bsdf").lower(), {"eta": "IOR"})
            case "BsdfMetallic":
                return self._metallic(shader)
            case "BsdfTranslucent":
                colors = [pbrt.rgb("reflectance", (0, 0, 0)), painter.albedo("transmittance", shader["Color"])]
                return "diffusetransmission", colors + self._bump(shader)
            case "BsdfTransparent":
                return "thindielectric", [pbrt.real("eta", 1), painter.albedo("transmittance", shader["Color"])]
            case "BsdfSheen":
                if shader.setting("distribution") != "MICROFIBER":
                    painter.warn(shader, "has the Ashikhmin distribution, and is given the Microfiber one")
                fibres = [pbrt.rgb("basecolor", (0, 0, 0)), pbrt.real("sheen", 1), MATTE]
                return "blender", fibres + self._sockets(
                    shader, {"sheentint": "Color", "sheenroughness": "Roughness"}
                ) + self._bump(shader)
            case "SubsurfaceScattering":
                sockets = {"basecolor": "Color", "subsurfaceradius": "Radius", "subsurfacescale": "Scale"}
                return "blender", [
                    pbrt.real("subsurface", 1),
                    MATTE,
                    *self._sockets(shader, sockets),
                    *self._bump(shader),
                ]
            case "BsdfHairPrincipled":
                return self._hair(shader)
            case "BsdfDiffuse":
                if not (bump := self._bump(shader)) and shader["Roughness"].equals(0):
                    return "diffuse", [painter.albedo("reflectance", shader["Color"])]
                return "blender", [
                    MATTE,
                    *self._sockets(shader, {"basecolor": "Color", "diffuseroughness": "Roughness"}),
                    *bump,
                ]
        return self._stand_in(shader)

    def _stand_in(self, shader: Value) -> Material:
        color = shader.inputs.get("Color")
        if shader.kind == "BsdfRayPortal":
            self._painter.warn(shader, "is not supported, and is transparent")
            return self._leaf(Value("BsdfTransparent", "BSDF", "SHADER", {"Color": shader["Color"]}))
        if color is None or shader.kind.startswith("Volume"):
            self._painter.warn(shader, "is not supported on a surface, and is black")
            return self._material(NO_SHADER)
        self._painter.warn(shader, "is not supported, and is diffuse")
        return "diffuse", [self._painter.albedo("reflectance", color)]

    def _sockets(self, shader: Value, sockets: Sockets) -> list[pbrt.Parameter]:
        painter, present = (
            self._painter,
            {name: shader[socket] for name, socket in sockets.items() if socket in shader.inputs},
        )
        return [
            painter.albedo(name, value) if value.type == "RGBA" else painter.parameter(name, _number_or_color(value))
            for name, value in present.items()
        ]

    def _bump(self, shader: Value, socket: str = "Normal", prefix: str = "") -> list[pbrt.Parameter]:
        if shader[socket].kind != "Default":
            return self._painter.normal(prefix, shader[socket])
        parameters = self._painter.normal(prefix, self._normal)
        if parameters and not prefix and shader.kind in ("BsdfPrincipled", "BsdfDiffuse"):
            parameters.append(pbrt.boolean("bumpshadowing", False))
        return parameters

    def _microfacets(self, shader: Value) -> list[pbrt.Parameter]:
        """Returns the anisotropy, the normal map, and whether light scatters between microfacets."""
        distribution, parameters = shader.setting("distribution"), []
        if distribution not in ("GGX", "MULTI_GGX") and not shader["Roughness"].equals(0):
            self._painter.warn(
                shader, f"has the {distribution.title().replace('_', '-')} distribution, and is given GGX"
            )
        if distribution != "MULTI_GGX":
            parameters.append(pbrt.boolean("multiscatter", False))
        names = (
            ("Anisotropic", "Anisotropic Rotation") if shader.kind == "BsdfPrincipled" else ("Anisotropy", "Rotation")
        )
        if names[0] in shader.inputs and not shader[names[0]].equals(0):
            self._claim_tangents(shader["Tangent"])
            parameters += self._sockets(shader, {"anisotropy": names[0], "rotation": names[1]})
        return parameters + self._bump(shader)

    def _claim_tangents(self, tangent: Value) -> None:
        kind, name = "RADIAL", "Z"
        if tangent.kind == "Tangent":
            kind = tangent.setting("direction_type")
            name = tangent.setting("axis" if kind == "RADIAL" else "uv_map")
        is_known = tangent.kind in ("Tangent", "Default") or (tangent.kind, tangent.output) == (
            "NewGeometry",
            "Tangent",
        )
        if not (self._painter.claims_tangents(kind, name) and is_known) and tangent.kind != "Default":
            self._painter.warn(
                tangent, "cannot give the direction of anisotropy, which follows the shape's own tangents"
            )

    def _lobe(self, shader: Value, node: str, more: Sockets) -> Material:
        microfacets = self._microfacets(shader)
        sockets = self._sockets(shader, {"basecolor": "Color", "roughness": "Roughness"} | more)
        return "blender", [pbrt.string("node", node), *sockets, *microfacets]

    def _principled(self, shader: Value) -> Material:
        self.refracts |= not shader["Transmission Weight"].equals(0)
        parts = [
            part for part in PRINCIPLED_PARTS if not shader.inputs.get(next(iter(part.values())), values.ZERO).equals(0)
        ]
        microfacets = self._microfacets(shader)
        parameters = list(itertools.chain(*[self._sockets(shader, part) for part in [PRINCIPLED, *parts]]))
        if not shader["Coat Weight"].equals(0):
            parameters += self._bump(shader, "Coat Normal", "coat")
        return "blender", parameters + microfacets

    def _metallic(self, shader: Value) -> Material:
        if shader.setting("fresnel_type") != "F82":
            eta, k = [
                np.array(self._painter.mean(shader[name], "a physical conductor").numbers)
                for name in ("IOR", "Extinction")
            ]
            normal, edge = _conductor(eta, k, 1), _conductor(eta, k, 1 / 7)
            tint = edge / (normal + (1 - normal) * (6 / 7) ** 5)
            shader = shader.changed({"Base Color": values.color(*normal), "Edge Tint": values.color(*tint)})
        microfacets = self._microfacets(shader)
        sockets = self._sockets(
            shader, {"basecolor": "Base Color", "speculartint": "Edge Tint", "roughness": "Roughness"}
        )
        return "blender", [pbrt.real("metallic", 1), *sockets, *microfacets]

    def _hair(self, shader: Value) -> Material:
        painter = self._painter
        absorption = _hair_absorption(shader, painter)
        if painter.has_mesh:
            painter.warn(shader, "is not on hair, and is diffuse")
            color = shader["Color"] if absorption is None else values.color(*np.exp(-5.9 * np.sqrt(absorption)))
            return "diffuse", [painter.albedo("reflectance", color)]
        if shader.setting("model") != "CHIANG":
            painter.warn(shader, "has Huang's model, and is given Chiang's")
        colors = (
            painter.albedo("reflectance", shader["Color"]) if absorption is None else pbrt.rgb("sigma_a", absorption)
        )
        tilt = painter.parameter("alpha", values.times(shader["Offset"], values.number(180 / np.pi)))
        return "hair", [
            colors,
            tilt,
            *self._sockets(shader, {"beta_m": "Roughness", "beta_n": "Radial Roughness", "eta": "IOR"}),
        ]


def _number_or_color(value: Value) -> Value:
    return values.convert(value, "RGBA") if value.type == "VECTOR" else value


def _view_mix(first: str, second: str, shares: ArrayLike) -> Material:
    return "viewmix", [
        pbrt.string("materials", first, second),
        pbrt.real("amounts", np.round(np.asarray(shares, dtype=float), 4)),
    ]


def _conductor(eta: Floats, k: Floats, cosine: float) -> Floats:
    """Returns the reflectance of a metal, by Fresnel's equations."""
    squared = (np.maximum(eta, 1e-4) + 1j * k) ** 2
    across = np.sqrt(squared - 1 + cosine**2)
    return (
        abs((cosine - across) / (cosine + across)) ** 2
        + abs((squared * cosine - across) / (squared * cosine + across)) ** 2
    ) / 2


def _hair_absorption(shader: Value, painter: Painter) -> Floats | None:
    """Returns the absorption of a Principled Hair BSDF, as Blender's manual gives it, or None if it has a colour."""

    def constant(socket: str) -> Floats:
        return np.array(painter.mean(shader[socket], "hair").numbers)

    match shader.setting("parametrization"):
        case "ABSORPTION":
            return np.maximum(constant("Absorption Coefficient"), 0)
        case "MELANIN":
            melanin, redness = (
                -np.log(np.clip(1 - constant("Melanin"), 1e-4, 1)),
                np.clip(constant("Melanin Redness"), 0, 1),
            )
            pigments = (1 - redness) * np.array((0.506, 0.841, 1.653)) + redness * np.array((0.343, 0.733, 1.924))
            return melanin * pigments + (np.log(np.clip(constant("Tint"), 1e-4, 1)) / 5.9) ** 2
    return None
