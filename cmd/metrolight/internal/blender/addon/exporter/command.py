"""The export of one file, from its arguments to its manifest."""

import argparse
import json
from pathlib import Path

import bpy

from . import scenefile, snapshot
from .job import Job, Refusal

__all__ = ["Refusal", "run"]


def run(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="export_script.py")
    parser.add_argument("file")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args(arguments)
    bpy.ops.wm.open_mainfile(filepath=options.file, load_ui=False, use_scripts=False)
    scene = bpy.context.scene
    render = scene.render
    options.folder.mkdir(parents=True, exist_ok=True)
    share = render.resolution_percentage
    job = Job(options.folder.resolve(), scene, (render.resolution_x * share // 100, render.resolution_y * share // 100))
    scenefile.write(job, snapshot.take(job))
    manifest = {"warnings": job.warnings, "sources": sorted(job.sources)}
    (job.folder / "export.json").write_text(json.dumps(manifest, indent=1), encoding="utf-8")
