// Tells the server that someone is at the screen, warns before the idle sign-out, and leaves once it has come.

import { poll, request } from "./connection.js";

const CHECK_EVERY_MS = 30_000;
const WARN_WITHIN_S = 150;

export function watchIdleness() {
  const warning = document.getElementById("idle-warning");
  if (!warning) return;
  const { url } = warning.dataset;
  let toldAt = Date.now();

  const show = ({ remaining_s }) => {
    warning.hidden = remaining_s === null || remaining_s > WARN_WITHIN_S;
  };
  const tell = () => {
    if (Date.now() - toldAt < (warning.hidden ? CHECK_EVERY_MS : 1000)) return;
    toldAt = Date.now();
    // A failure needs no handling here: the poll below reports a lost server.
    request(url, { method: "POST" }).then((response) => response.json()).then(show, () => {});
  };

  for (const input of ["click", "keydown", "wheel", "touchmove"]) addEventListener(input, tell, { passive: true, capture: true });
  setTimeout(() => poll(url, show, CHECK_EVERY_MS, { content: false }), CHECK_EVERY_MS);
}
