// Small helpers for the document.

export const $ = id => document.getElementById(id);

export const element = (tag, textContent = "") => Object.assign(document.createElement(tag), {textContent});

export const clamp = (x, least, most) => Math.min(Math.max(x, least), most);

// assign leaves a property that is the same alone. So text stays selected, an open
// menu keeps its place, and a screen reader does not repeat itself.
export function assign(target, name, value) {
  if (target[name] !== value) target[name] = value;
}

export const setText = (id, text) => assign($(id), "textContent", text);

// setReading puts a slider's value in words, both beside it and for a screen reader.
export function setReading(slider, text) {
  slider.nextElementSibling.textContent = slider.ariaValueText = text;
}

// oneAtATime returns a function that runs some asynchronous work. If it is called while that is
// going on, the work is run once more afterwards.
export function oneAtATime(work) {
  let running = false, again = false;
  return async () => {
    again = true;
    if (running) return;
    for (running = true; again;) {
      again = false;
      await work().catch(() => {}); // a lost connection is reported by server.js, and the next status tries again
    }
    running = false;
  };
}
