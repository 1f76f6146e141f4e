"""What depends on the angle and the side from which a surface is seen: Fresnel, Layer Weight and Backfacing.

That cannot be baked on a surface. It is measured on a rectangle whose normal is tilted, against a view from above.
"""

import numpy as np

from ..model import Floats
from . import baker, values
from .baker import Baker
from .values import Value, Varies

ANGULAR = Varies.VIEW | Varies.SIDE
STEPS = 64  # between the horizon and the normal
COSINES = np.linspace(-1, 1, 2 * STEPS + 1)
TYPICAL_COSINE = 2 / 3  # the mean over a ball, as it is seen


def on_side(value: Value, back: bool) -> Value:
    """Returns a value as it is on the front of a surface, or on its back, but for the angle."""
    return value.rewritten(lambda part: values.number(back) if part.source & Varies.SIDE else None)


def at_angle(value: Value, cosine: Value, back: bool = False) -> Value:
    """Returns a value as it is seen at some cosine with the normal."""
    cosine = values.math("MAXIMUM", cosine, values.number(1e-3))
    sine = values.math("SQRT", values.math("SUBTRACT", values.ONE, values.times(cosine, cosine)))
    normal = values.combine(sine, values.ZERO, cosine)

    def tilt(part: Value) -> Value | None:
        if not part.source & Varies.VIEW:
            return None
        is_weight = part.kind == "LayerWeight"
        setting = part["Blend" if is_weight else "IOR"]
        if not setting.is_constant:
            setting = values.number(0.5 if is_weight else 1.5)
        if is_weight and part.output == "Facing":
            return Value("LayerWeight", "Facing", "VALUE", {"Blend": setting, "Normal": normal})
        index = max(setting.numbers[0], 1e-5) if not is_weight else 1 / max(1 - setting.numbers[0], 1e-5)
        return Value("Fresnel", "Fac", "VALUE", {"IOR": values.number(1 / index if back else index), "Normal": normal})

    return on_side(value, back).rewritten(tilt)


def is_only_angular(value: Value) -> bool:
    """Reports whether a value depends on the view and on nothing else, if bumps are left aside."""
    return bool(value.varies & ANGULAR) and not at_angle(value, values.ONE).varies


def curve(oven: Baker, value: Value) -> Floats:
    """Returns a number that is only angular, at each of the COSINES."""
    cosine, half = values.separate(baker.POSITION)[0], 0.5 / STEPS
    front, back = [
        oven.on_rectangle(at_angle(value, cosine, back), STEPS + 1, 1, (-half, 0, 1 + half, 1))[0, :, 0]
        for back in (False, True)
    ]
    return np.concatenate([back[:0:-1], front])


def progress(oven: Baker, shader: Value) -> Floats:
    """Returns what a shader is most nearly linear in, rising at each step from the horizon to the normal.

    That is its one angular node turned over, if it has only one, and otherwise the cosine.
    """
    nodes = [part for part in shader.walk() if part.source & Varies.VIEW]
    cosines = COSINES[STEPS:].astype(np.float32)
    if len(nodes) != 1:
        return cosines
    rising = np.maximum.accumulate(-curve(oven, nodes[0])[STEPS:])
    return (rising + 1e-3 * cosines).astype(np.float32)
