// Turns a mouse, fingers and keys on the stage into calls of a tool, which has these functions:
//
//   drag(dx, dy, sideways)   in CSS pixels; sideways with Shift, another button or two fingers
//   zoom(factor, point)      with a wheel or a pinch; points are in the picture's pixels
//   tap(point), hover(point)
//   step(dx, dy, shifted)    for an arrow key
//   keys                     the function for each other key

import {$} from "./dom.js";
import {pointAt} from "./magnifier.js";

const tapReach = 5; // CSS pixels, within which a press is not yet a drag
const arrows = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

// listen asks for the tool at each event.
export function listen(tool) {
  const stage = $("stage"), pointers = new Map(); // the last event of each pointer that is down
  let isTap = false;

  stage.onpointerdown = event => {
    stage.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    isTap = pointers.size === 1 && event.button === 0;
  };
  stage.onpointermove = event => {
    const last = pointers.get(event.pointerId);
    if (!last) return tool().hover(pointAt(event));
    if (isTap && distance(event, last) < tapReach) return;
    isTap = false;
    pointers.set(event.pointerId, event);
    const other = [...pointers.values()].find(pointer => pointer !== event), share = 1 / pointers.size;
    tool().drag(share * (event.clientX - last.clientX), share * (event.clientY - last.clientY), Boolean(other) || event.shiftKey || event.buttons > 1);
    if (other) tool().zoom(Math.max(distance(event, other), 1) / Math.max(distance(last, other), 1), pointAt(other));
  };
  stage.onpointerup = stage.onpointercancel = event => {
    if (pointers.delete(event.pointerId) && isTap && event.type === "pointerup") tool().tap(pointAt(event));
    isTap = false;
  };
  stage.oncontextmenu = event => event.preventDefault();

  stage.addEventListener("wheel", event => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    tool().zoom(2 ** (-pixels / (event.ctrlKey ? 100 : 500)), pointAt(event)); // a pinch on a touchpad comes with Ctrl
  }, {passive: false});

  stage.onkeydown = event => {
    const arrow = arrows[event.key], action = tool().keys[event.key === "=" ? "+" : event.key.toLowerCase()];
    if (event.ctrlKey || event.metaKey || event.altKey || !arrow && !action) return;
    event.preventDefault();
    if (arrow) tool().step(...arrow, event.shiftKey);
    else action();
  };
}
