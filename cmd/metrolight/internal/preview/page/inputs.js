// Kinds of input. Each has a function to read its value and one to write it, and may have one to prepare it.

import {assign, setReading} from "./dom.js";

export const round = x => Number(x.toPrecision(3));
export const range = (from, to, step = 1) => Array.from({length: (to - from) / step + 1}, (_, i) => from + i * step);
export const stops = (from, to) => range(from, to, 0.25).map(x => round(2 ** x));

// A slider has notches, which need not be evenly spaced, and words for a value.
export const slider = (notches, words) => ({
  prepare: input => Object.assign(input, {min: 0, max: notches.length - 1}),
  read: input => notches[input.valueAsNumber],
  write(input, value) {
    const distances = notches.map(notch => Math.abs(notch - value));
    input.value = distances.indexOf(Math.min(...distances));
    setReading(input, words(value));
  },
});

// A colour is linear in the requests, and has sRGB's curve in the browser.
const decode = c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4;
const encode = c => c <= 0.0031308 ? 12.92 * c : 1.055 * Math.min(c, 1) ** (1 / 2.4) - 0.055;
export const colour = {
  read: input => input.value.match(/\w\w/g).map(code => round(decode(parseInt(code, 16) / 255))),
  write(input, value) {
    assign(input, "value", "#" + value.map(c => Math.round(255 * encode(c)).toString(16).padStart(2, "0")).join(""));
  },
};

export const property = name => ({read: input => input[name], write: (input, value) => assign(input, name, value)});
