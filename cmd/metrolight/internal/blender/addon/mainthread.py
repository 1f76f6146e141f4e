"""Runs work on Blender's main thread. With a window, a render has a thread of its own, which may not touch the file."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future

import bpy

INTERVAL = 0.1  # seconds between looks for work

_waiting: queue.SimpleQueue[tuple[Callable[[], None], Future[None]]] = queue.SimpleQueue()


def run(work: Callable[[], None], is_cancelled: Callable[[], bool]) -> bool:
    """Waits for the work, and raises what it raises. Returns False if it was cancelled before it began."""
    if bpy.app.background or threading.current_thread() is threading.main_thread():
        work()
        return True
    future: Future[None] = Future()
    _waiting.put((work, future))
    while not (is_cancelled() and future.cancel()):
        try:
            future.result(INTERVAL)
        except TimeoutError:
            continue
        return True
    return False


def _serve() -> float:
    while not _waiting.empty():
        work, future = _waiting.get()
        if future.set_running_or_notify_cancel():
            try:
                work()
                future.set_result(None)
            except Exception as error:
                future.set_exception(error)
    return INTERVAL


def register() -> None:
    bpy.app.timers.register(_serve, persistent=True)


def unregister() -> None:
    if bpy.app.timers.is_registered(_serve):
        bpy.app.timers.unregister(_serve)
