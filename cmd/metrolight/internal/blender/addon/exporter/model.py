"""The geometry of a scene, in the form in which the snapshot, the shading and the writers pass it on."""

from dataclasses import dataclass, field

import bpy
import numpy as np
from numpy.typing import NDArray

from .pbrt import Parameter, Statement

Floats = NDArray[np.float32]
Integers = NDArray[np.int32]


@dataclass
class Placement:
    """One place where a prototype or a lamp appears."""

    owner: bpy.types.Object  # the original object, whose name, colour and index shaders see
    matrix: Floats  # from object to world, by rows, at the frame itself
    random_id: int | None = None  # Blender's number for an instance, and None for a plain object
    motion: tuple[Floats, Floats] | None = None  # the matrices as the shutter opens and closes, if it moves
    visible_to_camera: bool = True
    light_group: str = ""


@dataclass
class Strands:
    """Hair: curves that pass through their points."""

    points: Floats
    radii: Floats  # one for each point
    offsets: Integers  # of each strand's first point, and then the number of points
    slots: Integers  # each strand's material
    root_uvs: Floats | None = None  # where on its surface each strand grows


@dataclass
class Points:
    """A point cloud, which is drawn as spheres."""

    centres: Floats
    radii: Floats


@dataclass
class Prototype:
    """A piece of evaluated geometry with its materials, and every place where it appears.

    A mesh is a copy in bpy.data with all its attributes, which belongs to the export.
    """

    name: str
    geometry: bpy.types.Mesh | Strands | Points
    materials: list[bpy.types.Material | None]  # the originals, by slot; there is at least one slot
    placements: list[Placement] = field(default_factory=list)


@dataclass
class Look:
    """What the shapes of one material slot need. Arrays have a row for each corner (loop) of the mesh."""

    statements: list[Statement] = field(default_factory=list)  # go before the Shape
    shape_parameters: list[Parameter] = field(default_factory=list)  # such as its alpha
    emits: bool = False
    solid: bool = False  # it refracts or holds a medium, and so has an inside if the mesh is closed
    invisible: bool = False  # nothing of it shows, and its faces are left out
    uvs: Floats | None = None
    second_uvs: Floats | None = None
    colors: Floats | None = None  # linear red, green, blue and alpha
    tangents: Floats | None = None  # x, y, z and the sign of the bitangent


@dataclass
class Variant:
    """The placements of a prototype that look alike."""

    geometry: bpy.types.Mesh | Strands | Points  # the prototype's, or a copy that shading has displaced
    placements: list[Placement]
    looks: list[Look]  # by slot
