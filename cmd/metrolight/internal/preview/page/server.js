// The connection to the program. Every address is relative, and so has the token if the page's has.

import {oneAtATime} from "./dom.js";

const retryAfter = 2000; // milliseconds

let handlers, latest, stream;
let unanswered = 0, answered = 0; // how many changes are on their way, and the version of the status that has the rest

// The message of the last change that was refused, until one is accepted.
export let refusal = "";

// follow tells onStatus of each status, and onLost of a connection that has broken before the ending.
// After the ending, the program waits until onEnding has fetched what it wants.
export function follow(given = handlers) {
  handlers = given;
  stream = new EventSource("events");
  stream.onmessage = async ({data}) => {
    if (latest?.ending) return;
    latest = JSON.parse(data);
    if (!latest.ending) return handlers.onStatus(latest);
    await handlers.onEnding(latest);
    hangUp();
  };
  stream.onerror = () => {
    if (!latest?.ending) handlers.onLost();
    hangUp();
  };
}

// hangUp goes on asking, and so picks up a connection that comes back, or a render that is resumed at the same address.
function hangUp() {
  if (!stream) return;
  stream.close();
  stream = null;
  setTimeout(async function retry() {
    const status = await get("status").then(reply => reply.json()).catch(() => null);
    if (status && latest && status.run !== latest.run) location.reload();
    else if (status && !latest?.ending) follow();
    else setTimeout(retry, retryAfter);
  }, retryAfter);
}

// isCurrent reports whether a status knows of all the changes that this page has made. If not, it must not set the controls.
export const isCurrent = status => !unanswered && status.version >= answered;

export async function get(address) {
  const reply = await fetch(address);
  if (!reply.ok) throw new Error(await reply.text());
  return reply;
}

export async function post(route, change = {}) {
  unanswered++;
  try {
    const reply = await fetch(route, {method: "POST", body: JSON.stringify(change)});
    refusal = reply.ok ? "" : (await reply.text()).trim();
    if (reply.ok) answered = Math.max(answered, await reply.json());
  } catch {
    // The stream breaks too, and says so.
  }
  unanswered--;
  setTimeout(() => stream && !latest.ending && handlers.onStatus(latest)); // after a sender has begun its next request
}

// sender returns a function that posts changes one at a time. Those that come meanwhile are merged into one.
export function sender(route, merge = Object.assign) {
  let waiting = {};
  const flush = oneAtATime(() => {
    const change = waiting;
    waiting = {};
    return post(route, change);
  });
  return change => {
    waiting = merge(waiting, change);
    flush();
  };
}
