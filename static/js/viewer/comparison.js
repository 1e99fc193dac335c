// Draws the earlier ECG of a comparison as the present one is drawn: same layout, speed, gain and filter.

import { Source, Trace, enableGestures } from "../trace/index.js";

export function showComparisons(present, presentSource) {
  let earlier, source;
  let copied = "";
  function match() {
    const options = { ...present.options, evidence: [], rows: 1 };
    const wanted = JSON.stringify([options, presentSource.query]);
    if (!earlier || wanted === copied) return;
    copied = wanted;
    earlier.set(options);
    if (source.query.raw !== presentSource.query.raw) source.reload(presentSource.query);
  }
  present.addEventListener("draw", match);
  document.getElementById("comparison")?.addEventListener("htmx:afterSettle", () => {
    const element = document.querySelector("[data-earlier]");
    earlier = new Trace(element);
    source = new Source(earlier, element.dataset.earlier, { ...presentSource.query });
    enableGestures(earlier);
    copied = "";
    match();
  });
}
