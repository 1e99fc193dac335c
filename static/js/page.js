// What every page runs.

import { watchHtmx } from "./connection.js";
import { wireControls } from "./controls.js";
import { localizeTimes } from "./times.js";

watchHtmx();
wireControls();
localizeTimes();
document.addEventListener("htmx:afterSwap", () => localizeTimes());
setInterval(localizeTimes, 5000);
