"""Writes the scene that a background Blender has open in the pbrt format, with Metrolight's extensions.

`snapshot` copies what Blender evaluates for a render, `shading` turns materials and the world into
statements and bakes what it must, and `scenefile` writes the rest. The scene keeps Blender's
coordinates, in which z is up. The open file is changed on the way, and is never saved.
"""
