// The linear red, green and blue of one pixel, before the exposure and the tone curve.

import {$, oneAtATime, setText} from "./dom.js";
import * as magnifier from "./magnifier.js";
import {get} from "./server.js";

const maxKeptSide = 2048; // the most that the server gives at once

let source = ""; // the query for the values of the frame, or "" if they cannot be fetched
let kept = null; // all the values of the last picture
let asked = "";

export let pixel = null;

const fetchValues = (query, part) => get(`values?${query}&${new URLSearchParams(part)}`)
  .then(reply => reply.arrayBuffer()).then(bytes => new Float32Array(bytes));

const refresh = oneAtATime(async () => {
  if (!pixel) return;
  const {x, y} = pixel, question = `${x} ${y} ${source} ${Boolean(kept)}`, start = 3 * (y * magnifier.size().width + x);
  if (question === asked) return;
  const values = kept?.subarray(start, start + 3) ?? (source ? await fetchValues(source, {x, y, width: 1, height: 1}) : []);
  const channels = Array.from(values, (value, i) => `${"RGB"[i]} ${value.toPrecision(4)}`);
  setText("readout", [`x ${x}`, `y ${y}`, ...channels].join("   "));
  asked = question;
});

// choose reads the pixel at a point, and may put a mark around it.
export function choose(point, marked) {
  if (!magnifier.contains(point)) return;
  pixel = {x: Math.floor(point.x), y: Math.floor(point.y)};
  magnifier.place($("marker"), {...pixel, width: 1, height: 1});
  $("marker").hidden = !marked;
  refresh();
}

export function show(status, query) {
  source = status.draft ? "" : `frame=${status.frame}&${query}`;
  refresh();
}

// keepLast fetches the values of the last picture, unless they are too many, since the program is about to end.
export async function keepLast({width, height}, query) {
  source = "";
  if (Math.max(width, height) <= maxKeptSide) kept = await fetchValues(query, {x: 0, y: 0, width, height});
  refresh();
}
