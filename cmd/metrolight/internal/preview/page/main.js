// Hands each status of the program to the parts of the page.

import * as command from "./command.js";
import {$, setText} from "./dom.js";
import * as look from "./look.js";
import * as picture from "./picture.js";
import * as progress from "./progress.js";
import * as readout from "./readout.js";
import * as scene from "./scene.js";
import * as server from "./server.js";
import {offerCamera} from "./tools.js";

let live = null; // the status, while the program answers

function setLive(status) {
  live = status;
  $("look").disabled = $("scene").disabled = !live;
  offerCamera(Boolean(live?.viewer));
}

function showLook() {
  if (!live) return;
  command.show(live, look.flags());
  if (!live.frame) return;
  picture.show(live, look.query());
  readout.show(live, look.query());
}

function onStatus(status) {
  setLive(status);
  progress.show(status);
  look.show(status);
  if (status.viewer) scene.show(status);
  setText("problem", [status.viewer?.problem, server.refusal].filter(Boolean).join("\n"));
  showLook();
}

async function onEnding(status) {
  setLive(null);
  look.show(status);
  picture.freeze();
  let problem = status.ending.error;
  if (status.frame && !status.draft) {
    await picture.keepLast(status, look.query()).catch(() => { problem ||= "The final picture could not be fetched, so this is an earlier one."; });
    await readout.keepLast(status, look.query()).catch(() => {}); // it then gives a pixel's place alone
  }
  progress.show(status);
  command.show(status, look.flags());
  setText("problem", problem);
}

function onLost() {
  setLive(null);
  picture.freeze();
  progress.showLoss();
}

look.events.addEventListener("change", showLook);
server.follow({onStatus, onEnding, onLost});
