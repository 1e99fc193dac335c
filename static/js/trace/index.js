export { Follower } from "./follow.js";
export { enableGestures } from "./gestures.js";
export { Source, fetchWindow, poll } from "./source.js";
export { Trace } from "./trace.js";
