// Sounds while an alert's banner is on the page.

const BEEPS = { critical: [988, 988, 988, 1319, 1319], urgent: [784, 784, 784] };
const EVERY_MS = { critical: 3000, urgent: 8000 };
const BEEP_S = 0.18;

let audio = null;
let soundedAt = -Infinity;

function sound(pitches) {
  pitches.forEach((frequency, n) => {
    const at = audio.currentTime + n * BEEP_S;
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setTargetAtTime(0.5, at, 0.005).setTargetAtTime(0, at + BEEP_S * 0.6, 0.015);
    tone.connect(volume).connect(audio.destination);
    tone.start(at);
    tone.stop(at + BEEP_S);
  });
}

function check() {
  const urgency = Object.keys(BEEPS).find((level) => document.querySelector(`[data-alarm="${level}"]`));
  if (!urgency) return;
  audio ??= new AudioContext();
  // A browser stays silent until the page has been touched, so say so rather than fail quietly.
  const muted = audio.state !== "running";
  const note = document.querySelector("[data-alarm-muted]");
  if (note) note.hidden = !muted;
  if (muted || performance.now() - soundedAt < EVERY_MS[urgency]) return;
  soundedAt = performance.now();
  sound(BEEPS[urgency]);
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.([200, 100, 200]);
}

for (const gesture of ["pointerup", "keydown"]) addEventListener(gesture, () => audio?.resume());
document.addEventListener("htmx:afterSettle", check);
setInterval(check, 1000);
