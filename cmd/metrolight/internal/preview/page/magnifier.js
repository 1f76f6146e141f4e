// Where the picture lies on the stage, and how large. Positions on the stage are those of pointer events.

import {$, clamp, setText} from "./dom.js";

const maxScale = 64;

let width = 0, height = 0; // of the picture
let chosen = 0;            // CSS pixels for each of the picture's, or zero to fit the stage
let middleX = 0, middleY = 0;

export const events = new EventTarget();

const fitting = () => Math.min($("stage").clientWidth / width, $("stage").clientHeight / height);
export const scale = () => chosen || fitting();
export const size = () => ({width, height});
export const middle = () => ({x: middleX, y: middleY});
export const isMagnified = () => scale() > fitting();

function layOut() {
  if (!width) return;
  const s = scale(), {clientWidth, clientHeight} = $("stage");
  const keepInside = (at, side, room) => side * s <= room ? side / 2 : clamp(at, room / 2 / s, side - room / 2 / s);
  middleX = keepInside(middleX, width, clientWidth);
  middleY = keepInside(middleY, height, clientHeight);
  Object.assign($("sheet").style, {
    left: `${Math.round(clientWidth / 2 - middleX * s)}px`, top: `${Math.round(clientHeight / 2 - middleY * s)}px`,
    width: `${width * s}px`, height: `${height * s}px`,
  });
  $("sheet").classList.toggle("magnified", chosen >= 2);
  setText("magnification", `${Math.round(100 * s * devicePixelRatio)}%`);
  events.dispatchEvent(new Event("change"));
}

export function setSize(w, h) {
  if (w === width && h === height) return;
  [width, height] = [w, h];
  fit();
}

export function fit() {
  chosen = 0;
  layOut();
}

// showActualSize gives each of the picture's pixels one of the screen's.
export function showActualSize() {
  chosen = 1 / devicePixelRatio;
  layOut();
}

// zoom keeps a point of the picture where it is on the stage.
export function zoom(factor, {x, y} = middle()) {
  const before = scale();
  chosen = clamp(before * factor, Math.min(fitting(), 1 / devicePixelRatio), Math.max(maxScale, fitting()));
  middleX = x + (middleX - x) * before / chosen;
  middleY = y + (middleY - y) * before / chosen;
  layOut();
}

export function slide(dx, dy) {
  middleX -= dx / scale();
  middleY -= dy / scale();
  layOut();
}

// reveal slides the picture, if that is needed to show a pixel.
export function reveal({x, y}) {
  const part = visiblePart();
  if (x > part.x && x < part.x + part.width - 1 && y > part.y && y < part.y + part.height - 1) return;
  [middleX, middleY] = [x + 0.5, y + 0.5];
  layOut();
}

// pointAt returns the point of the picture, in pixels, that is under a pointer.
export function pointAt({clientX, clientY}) {
  const sheet = $("sheet").getBoundingClientRect();
  return {x: (clientX - sheet.left) / scale(), y: (clientY - sheet.top) / scale()};
}

export const contains = ({x, y}) => x >= 0 && x < width && y >= 0 && y < height;

// visiblePart returns the pixels that are on the stage.
export function visiblePart() {
  const reachX = $("stage").clientWidth / 2 / scale(), reachY = $("stage").clientHeight / 2 / scale();
  const x = Math.max(Math.floor(middleX - reachX), 0), y = Math.max(Math.floor(middleY - reachY), 0);
  return {x, y, width: Math.min(Math.ceil(middleX + reachX), width) - x, height: Math.min(Math.ceil(middleY + reachY), height) - y};
}

// place lays an element over a part of the picture, at any scale.
export function place({style}, part) {
  const share = (length, side) => `${100 * length / side}%`;
  Object.assign(style, {left: share(part.x, width), top: share(part.y, height), width: share(part.width, width), height: share(part.height, height)});
}

new ResizeObserver(layOut).observe($("stage"));
$("zoom-in").onclick = () => zoom(2);
$("zoom-out").onclick = () => zoom(1 / 2);
$("zoom-fit").onclick = fit;
$("zoom-actual").onclick = showActualSize;
