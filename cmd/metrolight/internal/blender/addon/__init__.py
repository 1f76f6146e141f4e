"""Metrolight as one of Blender's render engines.

The engine saves a copy of the scene, and hands it to the metrolight program. That exports it with a
second Blender, just as it does from the command line, and sends the pixels back.
"""

from . import engine, mainthread, panels, settings

PARTS = (settings, mainthread, engine, panels)


def register() -> None:
    for part in PARTS:
        part.register()


def unregister() -> None:
    for part in reversed(PARTS):
        part.unregister()
