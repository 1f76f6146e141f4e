// The viewer's controls of the lens, the sky, the sun and the ground. The id of each is its name in the requests.

import {$, element, setText} from "./dom.js";
import {colour, property, range, round, slider, stops} from "./inputs.js";
import {isCurrent, sender} from "./server.js";

const send = sender("controls");

const degrees = x => `${round(x)}°`;
const hasSky = c => c.sky !== "none", hasSun = c => c.sun === "added";

// A control that has a function named applies is shown only when that holds.
const controls = {
  fov: slider(range(5, 140), x => x ? degrees(x) : "own"),
  f_stop: slider([0, 22, 16, 11, 8, 5.6, 4, 2.8, 2, 1.4, 1, 0.7, 0.5, 0.35, 0.25, 0.1, 0.05, 0.02, 0.01], x => x ? `f/${x}` : "own"),
  white_balance: slider([0, ...range(2000, 12000, 100)], x => x ? `${x} K` : "own"),
  sky: property("value"),
  sky_colour: {...colour, applies: c => c.sky === "colour"},
  sky_strength: {...slider(stops(-6, 6), x => `× ${x}`), applies: hasSky},
  sky_rotation: {...slider(range(-180, 180, 5), degrees), applies: c => hasSky(c) && c.sky !== "colour"},
  sun: property("value"),
  sun_azimuth: {...slider(range(-180, 180, 2), degrees), applies: hasSun},
  sun_elevation: {...slider(range(-10, 90), degrees), applies: hasSun},
  sun_strength: {...slider([0, ...stops(-4, 7)], x => x ? String(x) : "usual"), applies: hasSun},
  sun_size: {...slider([-1, 0, 0.53, 1, 2, 3, 5, 8, 12, 20, 30, 45], x => x < 0 ? "own" : degrees(x)), applies: c => c.sun !== "none"},
  ground: property("checked"),
  ground_colour: {...colour, applies: c => c.ground},
  light_groups: property("checked"),
};

for (const [name, control] of Object.entries(controls)) {
  control.prepare?.($(name));
  $(name).oninput = ({target}) => {
    const value = control.read(target);
    control.write(target, value);
    send({[name]: value});
  };
}

let listed = ""; // the warnings, which are left alone while they are the same

function showWarnings(warnings) {
  if (String(warnings) === listed) return;
  listed = String(warnings);
  $("warnings").hidden = !warnings.length;
  setText("warning-count", warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`);
  $("warning-list").replaceChildren(...warnings.map(warning => element("li", warning)));
}

export function show(status) {
  const {viewer} = status, values = {...viewer.controls, fov: viewer.fov};
  $("scene").hidden = false;
  showWarnings(viewer.warnings ?? []);
  setText("sky-image", viewer.sky_image);
  $("sky-image").hidden = $("sky-image").disabled = !viewer.sky_image;
  if (!isCurrent(status)) return;
  for (const [name, control] of Object.entries(controls)) {
    control.write($(name), values[name]);
    $(name).closest(".switches, fieldset > label").hidden = !(control.applies?.(values) ?? true);
  }
}
