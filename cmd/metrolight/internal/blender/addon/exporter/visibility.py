"""Which rays see an object. Metrolight tells the camera's rays from all others, and no more."""

from enum import IntEnum

import bpy

from .job import Job

OTHER_RAYS = ("diffuse", "glossy", "transmission", "volume_scatter")


class Seen(IntEnum):
    NEVER = 0
    INDIRECTLY = 1
    ALWAYS = 2


class Judge:
    """Decides once for each object, and warns of the settings that cannot be kept."""

    def __init__(self, job: Job, layer: bpy.types.ViewLayer) -> None:
        self.job = job
        self.layer = layer
        self._known: dict[tuple[bpy.types.Object, bool], Seen] = {}

    def of(self, instance: bpy.types.DepsgraphObjectInstance) -> Seen:
        """An instance is hidden from whatever its object or its instancer is hidden from."""
        is_lamp = instance.object.type == "LIGHT"
        seen = self._of_object(instance.object.original, is_lamp)
        return min(seen, self._of_object(instance.parent.original, is_lamp)) if instance.is_instance else seen

    def _of_object(self, thing: bpy.types.Object, is_lamp: bool) -> Seen:
        if (thing, is_lamp) not in self._known:
            self._known[thing, is_lamp] = self._judge(thing, is_lamp)
        return self._known[thing, is_lamp]

    def _judge(self, thing: bpy.types.Object, is_lamp: bool) -> Seen:
        name, rays = f'"{thing.name}"', OTHER_RAYS if is_lamp else (*OTHER_RAYS, "shadow")
        blind = [ray.replace("_", " ") for ray in rays if not getattr(thing, "visible_" + ray)]
        direct = thing.visible_camera and not thing.indirect_only_get(view_layer=self.layer)
        if len(blind) == len(rays) and not direct:
            return Seen.NEVER
        if blind:
            self.job.warn(
                f"{name} is visible to {', '.join(blind)} rays, since only the camera's can pass an object by"
            )
        if not is_lamp and (thing.is_holdout or thing.holdout_get(view_layer=self.layer)):
            self.job.warn(f"the holdout {name} is rendered with its materials, and cuts no hole in the picture")
        if not is_lamp and thing.is_shadow_catcher:
            self.job.warn(f"the shadow catcher {name} is rendered as an ordinary surface")
        linking = thing.light_linking
        if linking.receiver_collection or linking.blocker_collection:
            self.job.warn(f"the light linking of {name} is not kept: it lights everything, and everything shadows it")
        return Seen.ALWAYS if direct else Seen.INDIRECTLY
