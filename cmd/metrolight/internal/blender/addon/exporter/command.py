"""The export of one file, from its arguments to its manifest."""

import argparse
import json
import os
import threading
from pathlib import Path

from . import blendfile, scenefile, session, simulations, snapshot, view
from .job import Job
from .shading.attributes import keep_rest_positions


def run(arguments: list[str]) -> None:
    options = _parse(arguments)
    if options.tied:
        threading.Thread(target=_end_with_input, daemon=True).start()
    blendfile.read(options.file)
    scene = blendfile.choose_scene(options.scene)
    if options.session:
        session.restore_images(options.session)
    if options.frame is not None:
        simulations.replay(scene, options.frame)
    blendfile.choose_frame_and_camera(scene, options.frame, options.camera)
    options.folder.mkdir(parents=True, exist_ok=True)
    size = view.film_size(scene.render, options.width, options.height)
    job = Job(options.folder.resolve(), scene, size, for_addon=bool(options.session))
    blendfile.note_sources(job)
    blendfile.warn_of_settings(job)
    manifest = {
        "cameras": blendfile.camera_names(scene),
        "transparent": scene.render.film_transparent,
        "first_frame": scene.frame_start,
        "last_frame": scene.frame_end,
        "frame_step": scene.frame_step,
    }
    layer = blendfile.choose_view_layer(job, options.view_layer)
    keep_rest_positions()
    scenefile.write(job, snapshot.take(job, layer))
    manifest |= {"warnings": job.warnings, "sources": sorted(job.sources)}
    (job.folder / "export.json").write_text(json.dumps(manifest, indent=1), encoding="utf-8")


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="export_script.py")
    parser.add_argument("file")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scene")
    parser.add_argument("--view-layer")
    parser.add_argument("--camera")
    parser.add_argument("--frame", type=int)
    parser.add_argument("--width", type=int, default=0)
    parser.add_argument("--height", type=int, default=0)
    parser.add_argument("--session", type=Path, help="for the add-on, the folder with what its copy lacks")
    parser.add_argument("--tied", action="store_true", help="stop as soon as standard input ends")
    return parser.parse_args(arguments)


def _end_with_input() -> None:
    """Ends Blender when the program that started it ends, in whatever way."""
    while os.read(0, 1):
        pass
    os._exit(1)
