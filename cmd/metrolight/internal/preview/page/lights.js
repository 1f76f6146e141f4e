// A slider and a colour for each light group. Their product is the group's gain.

import {$, element} from "./dom.js";
import {colour, round, slider, stops} from "./inputs.js";

const strength = slider([0, ...stops(-5, 5)], x => x ? `× ${x}` : "off");

let rows = new Map(); // of each group, its two inputs

function addRow(name, choose) {
  const row = element("label"), level = element("input"), tint = element("input");
  strength.prepare(Object.assign(level, {type: "range", ariaLabel: name}));
  Object.assign(tint, {type: "color", ariaLabel: `The colour of ${name}`});
  level.oninput = tint.oninput = () => choose({[name]: colour.read(tint).map(c => round(c * strength.read(level)))});
  row.append(element("bdi", name), level, element("span"), tint);
  $("gains").append(row);
  return [name, {level, tint}];
}

// show takes the names of the groups, the gains of those that have one, and a function that is told of a new gain.
export function show(groups, gains, choose) {
  if (JSON.stringify(groups) !== JSON.stringify([...rows.keys()])) {
    $("gains").replaceChildren();
    rows = new Map(groups.map(name => addRow(name, choose)));
  }
  for (const [name, {level, tint}] of rows) {
    const gain = Object.hasOwn(gains, name) ? gains[name] : [1, 1, 1], most = Math.max(...gain);
    strength.write(level, most);
    if (most) colour.write(tint, gain.map(c => c / most));
    else if (tint.value === "#000000") colour.write(tint, [1, 1, 1]); // or the slider could not bring the light back
  }
}
