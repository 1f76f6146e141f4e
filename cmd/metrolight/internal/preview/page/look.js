// The exposure, the tone curve, the switch for denoising and the gains of the light groups.
//
// A page that has the token makes them the program's, which keeps them and writes its files with them.
// Any other keeps them to itself, for as long as its tab lives.

import {$, assign, oneAtATime, setReading, setText} from "./dom.js";
import * as lights from "./lights.js";
import {get, isCurrent, sender} from "./server.js";

const reach = 8, maxStops = 64; // of the slider either side of where it starts, and of any exposure
const merged = (look, change) => ({...look, ...change, lights: {...look.lights, ...change.lights}});
const send = sender("look", merged);

let look = null, status, ownFlags = "";

export const events = new EventTarget();
const announce = () => events.dispatchEvent(new Event("change"));

const isOwn = () => !status.may_change && !status.ending;
const storageKey = () => `look ${status.run}`;
const lookOf = ({exposure, auto_exposure, tonemap, denoise, lights}) => ({exposure, auto_exposure, tonemap, denoise, lights});
const queryOf = look => String(new URLSearchParams({...look, lights: JSON.stringify(look.lights)}));

// query asks for the frame in this look, or raw while there is no denoised one.
export const query = () => queryOf({...look, denoise: look.denoise && status.denoised});

export const flags = () => isOwn() ? ownFlags : status.flags;

// Asking for the flags also tells the program that someone still wants denoised frames.
const fetchOwnFlags = oneAtATime(async () => {
  ownFlags = await get(`flags?${queryOf(look)}`).then(reply => reply.text());
  announce();
});

function note() {
  if (status.ending || status.draft) return "";
  if (look.denoise && !status.denoised) return status.not_denoised || "Raw, until a denoised frame is ready.";
  if (status.viewer) return "";
  if (status.keeps_look) return "This look is for the page alone. Every frame is written with that of the command.";
  return status.may_change ? "The files will be written with this look." : "The files will not have this look, because this address has no token.";
}

function showControls() {
  const slider = $("exposure"), {exposure} = look;
  if (!slider.max || exposure < slider.min || exposure > slider.max) {
    Object.assign(slider, {min: Math.max(exposure - reach, -maxStops), max: Math.min(exposure + reach, maxStops)});
  }
  slider.value = exposure;
  setReading(slider, `${exposure > 0 ? "+" : ""}${exposure} EV`);
  assign($("tonemap"), "value", look.tonemap);
  $("auto_exposure").checked = look.auto_exposure;
  $("denoise").checked = look.denoise;
  $("lights").hidden = !status.viewer && !status.light_groups;
  lights.show(status.light_groups ?? [], look.lights, gains => choose({lights: gains}));
  setText("look-note", note());
}

export function show(next) {
  status = next;
  if (!look && isOwn()) {
    look = JSON.parse(sessionStorage.getItem(storageKey())) ?? lookOf(status);
    fetchOwnFlags();
    setInterval(() => isOwn() && look.denoise && !$("look").disabled && fetchOwnFlags(), 1000);
  } else if (!look || status.ending || status.may_change && isCurrent(status)) {
    look = lookOf(status);
  }
  $("look").hidden = false;
  showControls();
}

function choose(change) {
  look = merged(look, change);
  if (isOwn()) {
    sessionStorage.setItem(storageKey(), JSON.stringify(look));
    fetchOwnFlags();
  } else {
    send(change);
  }
  showControls();
  announce();
}

$("exposure").oninput = ({target}) => choose({exposure: target.valueAsNumber});
$("tonemap").oninput = ({target}) => choose({tonemap: target.value});
$("auto_exposure").oninput = $("denoise").oninput = ({target}) => choose({[target.id]: target.checked});
