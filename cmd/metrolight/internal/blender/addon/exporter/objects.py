"""Puts shapes in their places, as instances where they appear more than once."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from . import hair, lightgroups, meshes, pbrt
from .job import Job
from .model import Floats, Look, Placement, Points, Strands, Variant

HIDDEN = pbrt.statement("Attribute", "shape", parameters=[pbrt.boolean("visibletocamera", False)])


@dataclass
class _Group:
    name: str
    emits: bool
    placements: list[Placement] = field(default_factory=list)


class Objects:
    """The geometry of a scene. Variants that come out alike, such as copies with the same modifiers, become one."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._groups: dict[tuple[pbrt.Statement, ...], _Group] = {}

    def add(self, name: str, variant: Variant) -> None:
        geometry, body, emits = variant.geometry, [], False
        is_mesh = not isinstance(geometry, Strands | Points)
        triangles = meshes.Triangles(self.job, name, geometry, len(variant.looks)) if is_mesh else None
        for slot, look in enumerate(variant.looks):
            if look.invisible:
                continue
            if triangles:
                shapes = triangles.shape(slot, look, _parameters(look))
            elif isinstance(geometry, Strands):
                chosen = np.clip(geometry.slots, 0, len(variant.looks) - 1) == slot
                shapes = hair.shapes(geometry, chosen, look.shape_parameters)
            else:
                shapes = _spheres(geometry, _parameters(look)) if slot == 0 else []
            if shapes:
                body += pbrt.block(look.statements + shapes)
                emits |= look.emits
        if body:
            self._groups.setdefault(tuple(body), _Group(name, emits)).placements += variant.placements

    def emit(self) -> bool:
        return any(group.emits for group in self._groups.values())

    def statements(self) -> list[pbrt.Statement]:
        lines = []
        for body, group in self._groups.items():
            lines += ["", pbrt.comment(group.name)]
            ranks = self._ranks(group)
            shared = np.count_nonzero(ranks == 3) > 1
            if shared:
                name = self.job.unique(group.name)
                lines += [pbrt.statement("ObjectBegin", name), *["  " + line for line in body], "ObjectEnd"]
                instance = (pbrt.statement("ObjectInstance", name),)
            for placement, rank in zip(group.placements, ranks.tolist(), strict=True):
                if rank >= 2:  # what is flattened still shows, but cannot be an instance
                    lines += pbrt.block([*self._place(group, placement), *(instance if shared and rank == 3 else body)])
        return lines

    def _ranks(self, group: _Group) -> NDArray[np.intp]:
        """Returns how many dimensions each placement leaves its shapes."""
        matrices = np.array([placement.matrix for placement in group.placements], dtype=np.float64).reshape(-1, 4, 4)
        if not (finite := np.isfinite(matrices).all(axis=(1, 2))).all():
            self.job.warn(f'"{group.name}" is left out where its transform is not finite')
            matrices[~finite] = 0
        return np.asarray(np.linalg.matrix_rank(matrices[:, :3, :3]))

    def _place(self, group: _Group, placement: Placement) -> list[pbrt.Statement]:
        motion = placement.motion
        if motion and group.emits:
            self.job.warn(f'"{group.name}" emits light, so its motion is not blurred')
            motion = None
        elif motion and not _is_straight(placement.matrix, *motion):
            self.job.warn(
                f'"{group.name}" swerves or spins while the shutter is open, but blurs along the shortest way'
            )
        names = [pbrt.string("name", placement.owner.name)]
        if group.emits:
            names += lightgroups.parameters(placement.light_group)
        named = pbrt.statement("Attribute", "shape", parameters=names)
        return [*pbrt.moving(placement.matrix, motion), named, *([] if placement.visible_to_camera else [HIDDEN])]


def _is_straight(middle: Floats, start: Floats, end: Floats) -> bool:
    """Reports whether a matrix lies about halfway between two others."""
    way = end[:3, 3] - start[:3, 3]
    detour = np.linalg.norm(middle[:3, 3] - start[:3, 3] - way / 2)
    turned_back = np.sum(middle[:3, :3] * (start + end)[:3, :3], axis=0).min() < 0
    return not turned_back and detour <= 0.25 * np.linalg.norm(way) + 0.01 * np.abs(middle[:3, :3]).max()


def _parameters(look: Look) -> list[pbrt.Parameter]:
    return look.shape_parameters + ([pbrt.boolean("solid", True)] if look.solid else [])


def _spheres(points: Points, parameters: list[pbrt.Parameter]) -> list[pbrt.Statement]:
    drawn = (points.radii > 0) & np.isfinite(points.radii + points.centres.sum(axis=1))
    return [
        f"AttributeBegin Translate {pbrt.numerals(centre)} "
        + pbrt.statement("Shape", "sphere", parameters=[pbrt.real("radius", radius), *parameters])
        + " AttributeEnd"
        for centre, radius in zip(points.centres[drawn], points.radii[drawn], strict=True)
    ]
