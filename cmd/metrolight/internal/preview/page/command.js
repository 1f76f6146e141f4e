// The command that makes the viewer's picture, or the flags of a long render's look.

import {$, element, setText} from "./dom.js";

let text = "";

export function show(status, flags) {
  text = status.viewer ? status.command ?? "" : flags;
  $("result").hidden = !status.frame;
  $("copy").disabled = !text;
  setText("command-name", status.viewer ? "To make this picture" : "Flags for this look");

  // A line breaks between words, and not at their hyphens. The text holds still while it is selected.
  const shown = text || "None are needed.", selection = getSelection();
  if ($("command").textContent === shown || !selection.isCollapsed && selection.containsNode($("command"), true)) return;
  $("command").replaceChildren(...shown.split(/( +)/).map((word, i) => i % 2 ? word : element("span", word)));
}

// A page that came from another machine without TLS has no clipboard, and can only select the text.
$("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText(text);
    setText("copy", "Copied");
  } catch {
    getSelection().selectAllChildren($("command"));
    setText("copy", "Selected");
  }
  setTimeout(() => setText("copy", "Copy"), 1500);
};
