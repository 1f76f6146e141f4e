// The picture on the stage. A frame is reduced to fit a page, so a part that is magnified is fetched in full and laid over it.

import {$, oneAtATime} from "./dom.js";
import * as magnifier from "./magnifier.js";
import {get} from "./server.js";

const maxPartSide = 2048; // as the server has it

let wanted = null;  // the number of the frame, whether it is a draft, and the query that gives the look
let shown = "";     // the address of the frame on the stage
let isLast = false; // the last picture is whole, and nothing more is fetched

// load returns an image when it is whole, so that it can take another's place with no flicker.
async function load(id, src) {
  const image = Object.assign(new Image(), {id, alt: $(id).alt, src});
  await image.decode();
  return image;
}

const refresh = oneAtATime(async () => {
  if (!wanted) return;
  const {frame, draft, query} = wanted, address = `frame.png?frame=${frame}&${query}`;
  if (address !== shown) {
    const image = await load("picture", address);
    if (isLast) return;
    $("picture").replaceWith(image);
    $("sheet").classList.toggle("draft", draft);
    shown = address;
  }
  const part = magnifier.visiblePart(), isReduced = $("picture").naturalWidth < magnifier.size().width;
  if (draft || !isReduced || !magnifier.isMagnified() || Math.max(part.width, part.height) > maxPartSide) {
    $("part").hidden = true;
    return;
  }
  const partAddress = `part.png?frame=${frame}&${query}&${new URLSearchParams(part)}`;
  if ($("part").hidden || $("part").getAttribute("src") !== partAddress) {
    const image = await load("part", partAddress);
    magnifier.place(image, part);
    if (!isLast) $("part").replaceWith(image);
  }
});

export function show(status, query) {
  wanted = {frame: status.frame, draft: status.draft, query};
  magnifier.setSize(status.width, status.height);
  $("downloads").hidden = false;
  for (const kind of ["png", "exr"]) {
    if (status.draft) $(kind).removeAttribute("href");
    else $(kind).href = `picture.${kind}?${query}`;
  }
  refresh();
}

// freeze keeps what is on the stage, when nothing can be fetched.
export function freeze() {
  wanted = null;
  $("downloads").hidden = true;
}

// keepLast fetches the last picture whole, since the program is about to end.
export async function keepLast(status, query) {
  freeze();
  const png = await get(`picture.png?${query}`).then(reply => reply.blob());
  isLast = true;
  magnifier.setSize(status.width, status.height);
  Object.assign($("picture"), {src: URL.createObjectURL(png), alt: "The final picture", hidden: false});
  Object.assign($("png"), {href: $("picture").src, download: `${status.title}.png`});
  $("sheet").classList.remove("draft");
  $("part").hidden = $("exr").hidden = true;
  $("downloads").hidden = false;
}

magnifier.events.addEventListener("change", refresh);
