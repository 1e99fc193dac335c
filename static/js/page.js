// What every page runs.

import "./alerts/alarm.js";
import { watchHtmx } from "./connection.js";
import { wireControls } from "./controls.js";
import { localizeTimes } from "./times.js";

watchHtmx();
wireControls();
localizeTimes();
document.addEventListener("htmx:afterSwap", () => localizeTimes());
setInterval(localizeTimes, 5000);
