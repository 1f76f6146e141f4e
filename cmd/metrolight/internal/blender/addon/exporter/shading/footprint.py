"""How large the pixels of the picture are at places in the scene, which decides how finely textures are baked."""

import math

import numpy as np

from ..job import Job
from ..model import Floats, Prototype

UNSEEN = 4  # how many times as coarse a texture may be outside the picture, where only mirrors show it


class Footprint:
    """The pixels of the camera."""

    def __init__(self, job: Job, prototypes: list[Prototype]) -> None:
        camera, longest = job.scene.camera, max(job.size)
        self.pixels = job.size[0] * job.size[1]
        self.angle = 0.7 / longest  # that a pixel spans
        self._width = 0.0  # of a pixel, if that is the same everywhere
        self._cone = math.pi  # the half-angle that holds the picture
        self._eye, self._forward = np.zeros(3, dtype=np.float32), np.zeros(3, dtype=np.float32)
        if camera is None or camera.type != "CAMERA":  # the view will take in everything
            sizes = [
                max(p.owner.dimensions) + np.abs(p.matrix[:3, 3]).max()
                for each in prototypes
                for p in each.placements[:64]
            ]
            self._width = 2 * max([*sizes, 1e-3]) / longest
            return
        lens, matrix = camera.data, camera.matrix_world.normalized()
        self._eye[:], self._forward[:] = matrix.translation, -matrix.col[2].xyz
        if lens.type == "ORTHO":
            self._width = max(lens.ortho_scale, 1e-6) / longest
        elif lens.type == "PANO":
            self.angle = 2 * math.pi / longest
        else:
            side = {"HORIZONTAL": job.size[0], "VERTICAL": job.size[1]}.get(lens.sensor_fit, longest)
            self.angle = (lens.sensor_height if lens.sensor_fit == "VERTICAL" else lens.sensor_width) / lens.lens / side
            reach = math.hypot(*job.size) / 2 + side * math.hypot(lens.shift_x, lens.shift_y)
            self._cone = math.atan(1.1 * reach * self.angle)

    def distances(self, points: Floats) -> Floats:
        return np.linalg.norm(points - self._eye, axis=-1)

    def widths(self, centres: Floats, radii: Floats, anywhere: bool) -> Floats:
        """Returns the least width of a pixel in each of some balls. If anywhere is set, all count as in the picture."""
        if self._width:
            return np.full(len(centres), self._width, dtype=np.float32)
        distances = np.maximum(self.distances(centres), 1e-4)
        widths = self.angle * np.maximum(distances - radii, distances / 2)
        if anywhere:
            return widths.astype(np.float32)
        off_axis = np.arccos(np.clip(((centres - self._eye) * self._forward).sum(axis=1) / distances, -1, 1))
        outside = (distances > radii) & (off_axis - np.arcsin(np.minimum(radii / distances, 1)) > self._cone)
        return np.where(outside, UNSEEN * widths, widths)
