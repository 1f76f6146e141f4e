"""Puts the parts of a scene together in scene.pbrt."""

from . import lamps, lightgroups, pbrt, view
from .job import Job
from .objects import Objects
from .shading import Shading
from .snapshot import Snapshot


def write(job: Job, snapshot: Snapshot) -> None:
    header = view.statements(job, snapshot.camera or view.frame_all(job, snapshot.prototypes))
    shading, objects = Shading(job, snapshot.prototypes), Objects(job)
    lights = lamps.statements(job, shading, snapshot.lamps)
    for prototype in snapshot.prototypes:
        for variant in shading.dress(prototype):
            objects.add(prototype.name, variant)
    if world := shading.world():
        if group := lightgroups.parameters(snapshot.world_light_group):
            world = [pbrt.statement("Attribute", "light", parameters=group), *world]
        lights += pbrt.block(world)
    options = ['Option "string rendercoordsys" "world"', 'Option "bool smoothterminator" true']
    if not (snapshot.lamps or world or objects.emit() or job.for_addon):  # in Blender, the dark is meant
        options.append('Option "bool defaultsky" true')
    lines = [*options, *shading.atmosphere(), *header, "", "WorldBegin", *shading.definitions(), *lights]
    lines += objects.statements()
    (job.folder / "scene.pbrt").write_bytes("\n".join([*lines, ""]).encode())
