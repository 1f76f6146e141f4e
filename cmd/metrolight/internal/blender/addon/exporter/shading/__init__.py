"""Turns materials and the world into statements.

A tree is read as `values` by `trees` and `sources`. Its shaders are taken apart by `closures`, and mapped onto our
materials by `scattering` and `volumes`. Whatever feeds their sockets goes to `textures`, which passes it on if it
can, and otherwise has the `baker` evaluate it, on the `canvas` of a mesh if need be.
"""

from .shading import Shading

__all__ = ["Shading"]
