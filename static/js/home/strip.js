// Draws each <div data-strip="WINDOW URL">, with the moments in data-marks ([[seconds, "label"]]) flagged on it.

import { Follower, Source, Trace, enableGestures, poll } from "../trace/index.js";

// A phone at home is often on mobile data, and a second's delay does not matter here.
const LIVE_EVERY_MS = 1000;
const LIVE_LAG_S = 1.5;

function drawMarks(marks, pen, view) {
  for (const [seconds, label] of marks) {
    // A tap can come a moment after the newest sample.
    const at = Math.min(seconds * view.samples.fs, view.samples.total - 1);
    for (const panel of view.panels.filter((candidate) => view.shows(candidate, at))) {
      const [x, top, bottom] = [view.x(panel, at), panel.top * view.mm, panel.bottom * view.mm];
      const left = x > view.width / 2;
      pen.line([[x, top], [x, bottom]], "tool", { width: 2, dash: [5, 3] });
      pen.text(label, x + (left ? -6 : 6), bottom - 12, "tool", { size: 14, align: left ? "right" : "left" });
    }
  }
}

async function mount(element) {
  const { dataset } = element;
  const live = "follow" in dataset;
  const trace = new Trace(element, { layout: "rows", rows: Number(dataset.rows ?? 1), labels: "labels" in dataset, times: !live });
  const marks = JSON.parse(dataset.marks);
  trace.overlays.add((pen, view) => drawMarks(marks, pen, view));
  if (live) {
    poll(new Follower(trace, { lagS: LIVE_LAG_S }), dataset.strip, { everyMs: LIVE_EVERY_MS });
    return;
  }
  enableGestures(trace);
  await new Source(trace, dataset.strip).ready;
  const before = "centred" in dataset ? (trace.view?.length ?? 0) / 2 : 0;
  trace.moveTo(Number(dataset.atS) * trace.samples.fs - before);
}

function mountAll() {
  for (const element of document.querySelectorAll("[data-strip]")) {
    if (!element.querySelector("canvas")) mount(element);
  }
}

mountAll();
document.addEventListener("htmx:afterSettle", mountAll);
