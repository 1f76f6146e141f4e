// The two things that gestures can work on: the pixels of the picture, and the viewer's camera.

import {$, clamp, setText} from "./dom.js";
import {listen} from "./gestures.js";
import * as magnifier from "./magnifier.js";
import * as readout from "./readout.js";
import {post, sender} from "./server.js";

const pixels = {
  help: "Drag to slide, scroll to magnify, and point to read a pixel. Keys: arrows, + and −, 0 to fit, 1 for actual size.",
  drag: magnifier.slide,
  zoom: magnifier.zoom,
  tap: point => readout.choose(point, true),
  hover: point => readout.choose(point, false),
  step(dx, dy, shifted) {
    const {x, y} = readout.pixel ?? magnifier.middle(), {width, height} = magnifier.size(), stride = shifted ? 10 : 1;
    readout.choose({x: clamp(x + stride * dx, 0, width - 1), y: clamp(y + stride * dy, 0, height - 1)}, true);
    if (readout.pixel) magnifier.reveal(readout.pixel);
  },
  keys: {
    "+": () => magnifier.zoom(2, readout.pixel ?? undefined),
    "-": () => magnifier.zoom(1 / 2, readout.pixel ?? undefined),
    "0": magnifier.fit,
    "1": magnifier.showActualSize,
  },
};

// The parts of a move add up, so those that wait for the server become one.
const move = sender("move", (sum, more) => {
  for (const name in more) sum[name] = (sum[name] ?? 0) + more[name];
  return sum;
});

const degreesPerPixel = 0.2, degreesPerKey = 5, sharePerKey = 0.05, stopsPerKey = 0.25;

function focus(point) {
  const {width, height} = magnifier.size();
  if (magnifier.contains(point)) post("focus", {x: point.x / width, y: point.y / height});
}

const camera = {
  help: "Drag to orbit, with Shift to pan; scroll to zoom; click to focus. Keys: arrows, Shift and arrows, + and −, W and S to walk, F to focus, 0 to reset.",
  drag(dx, dy, sideways) {
    const {clientWidth, clientHeight} = $("sheet");
    if (clientWidth) move(sideways ? {right: -dx / clientWidth, up: dy / clientHeight} : {turn: -dx * degreesPerPixel, raise: dy * degreesPerPixel});
  },
  zoom: factor => move({zoom: Math.log2(factor)}),
  tap: focus,
  hover: pixels.hover,
  step: (dx, dy, shifted) => move(shifted ? {right: dx * sharePerKey, up: -dy * sharePerKey} : {turn: dx * degreesPerKey, raise: -dy * degreesPerKey}),
  keys: {
    "+": () => move({zoom: stopsPerKey}),
    "-": () => move({zoom: -stopsPerKey}),
    "w": () => move({ahead: sharePerKey}),
    "s": () => move({ahead: -sharePerKey}),
    "f": () => focus(magnifier.middle()),
    "0": () => post("reset"),
  },
};

const tool = () => $("tool-camera").checked ? camera : pixels;

function showTool() {
  setText("help", tool().help);
  $("stage").classList.toggle("inspecting", tool() === pixels);
  $("marker").hidden = true;
}

// offerCamera says whether there is a camera to move. If there is, it is the first choice.
export function offerCamera(offered) {
  if ($("tools").hidden !== offered) return;
  $("tools").hidden = !offered;
  $(offered ? "tool-camera" : "tool-pixels").checked = true;
  showTool();
}

$("tools").onchange = showTool;
$("reset-camera").onclick = camera.keys["0"];
showTool();
listen(tool);
