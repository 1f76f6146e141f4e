"""The light groups of a view layer."""

import bpy

from . import pbrt
from .job import Job

OTHERS = "others"  # as the renderer calls what is left over


def of(job: Job, layer: bpy.types.ViewLayer, *owners: bpy.types.Object | bpy.types.World | None) -> str:
    """Returns the group of the first owner that is in one, if the layer has that group.

    A light that is in none has a group of its own, but for the add-on, which has no pass to put that in.
    """
    name = next((owner.lightgroup for owner in owners if owner and owner.lightgroup), "")
    if name in layer.lightgroups:
        return str(name)
    return OTHERS if job.for_addon else ""


def parameters(group: str) -> list[pbrt.Parameter]:
    return [pbrt.string("lightgroup", group)] if group else []
