// How far the render has come, and how it has ended.

import {$, element, setText} from "./dom.js";
import {post} from "./server.js";

const percent = x => `${(100 * x).toFixed(x < 0.01 ? 2 : 1)}%`;
const endings = {finished: "Finished", stopped: "Stopped", failed: "Failed"};

function duration(seconds) {
  const s = Math.round(seconds), m = Math.floor(s / 60), h = Math.floor(m / 60);
  return h ? `${h} h ${m % 60} min` : m ? `${m} min ${s % 60} s` : `${s} s`;
}

function viewerState({viewer, draft, done, frame}) {
  if (viewer.loading) return "Loading the scene";
  if (viewer.problem) return frame ? "Showing the last good picture" : "Waiting for the scene to be mended";
  return draft || !frame ? "Drafting" : done === 1 ? "Finished" : "Rendering while this page is open";
}

function state(status) {
  if (status.ending) return status.viewer && status.ending.cause === "stopped" ? "The viewer has been closed" : endings[status.ending.cause];
  if (status.stopping) return "Stopping, and writing the files";
  if (status.viewer) return viewerState(status);
  if (!status.frame) return "Loading the scene";
  return status.done ? `${percent(status.done)} done, ${duration(status.left_seconds)} left` : "Measuring the noise";
}

function showEnding({files, warnings}) {
  $("ending").replaceChildren();
  for (const [name, items] of [["Written:", files], ["Warnings:", warnings]]) {
    if (!items?.length) continue;
    const list = element("ul");
    list.append(...items.map(item => element("li", item)));
    $("ending").append(element("p", name), list);
  }
}

export function show(status) {
  const {ending, viewer} = status, lead = ending ? `${endings[ending.cause]}: ` : viewer ? "" : `${Math.floor(100 * status.done)}% `;
  document.title = `${lead}${status.title} – Metrolight`;
  setText("title", status.title);
  setText("state", state(status));
  Object.assign($("stop"), {hidden: !status.may_stop || Boolean(ending), disabled: status.stopping});
  $("progress").hidden = Boolean(viewer || ending);
  if (ending) showEnding(ending);
  if (!status.frame) return;

  const stats = status.draft ? null : status.stats, kinds = !viewer && stats?.chains?.acceptance_by_kind || [];
  $("progress").value = status.done;
  setText("size", `${status.width} × ${status.height}`);
  setText("elapsed", duration(status.elapsed_seconds));
  setText("samples", stats?.samples_per_pixel.toLocaleString("en", {maximumSignificantDigits: 3}) ?? "–");
  setText("noise", stats && status.noise ? percent(status.noise) : "–");
  $("acceptance").replaceChildren(...kinds.flatMap(k => [element("dt", k.kind), element("dd", percent(k.rate))]));
  $("chains").hidden = !kinds.length;
}

export function showLoss() {
  setText("state", "The connection is lost, so this picture may not be the last. Trying again.");
  $("stop").hidden = true;
}

$("stop").onclick = () => post("stop");
