// Keeps each lead in its row: finds its resting level and, without a calibration, a size to draw it at.

const PROBES = 1500;
const DRIFT_MM = 6;
const OVERFLOW = 3;

export class Levels {
  #centres = new Map();
  #unit = 0;

  /** Set each panel's `centre` and `unit`. Both hold still until they are far off, so panning is steady. */
  apply(view) {
    const { samples } = view;
    const sorted = view.panels.map((panel) => samples.sorted(panel.lead, ...view.range(panel), PROBES));
    const share = (values, fraction) => values[Math.floor(fraction * (values.length - 1))] ?? 0;
    if (!samples.calibrated) {
      // The size only ever shrinks: blowing a quiet stretch up would make asystole look like fibrillation.
      const span = Math.max(...sorted.map((values) => share(values, 0.995) - share(values, 0.005)));
      if (span > OVERFLOW * this.#unit) this.#unit = span;
    }
    const unit = samples.calibrated ? 1 : this.#unit || 1;
    view.panels.forEach((panel, index) => {
      const key = `${panel.lead}/${panel.row}`;
      const median = share(sorted[index], 0.5);
      const held = this.#centres.get(key) ?? (samples.filtered ? 0 : Infinity);
      if (sorted[index].length && (Math.abs(median - held) / unit) * view.gain > DRIFT_MM) {
        this.#centres.set(key, median);
      }
      Object.assign(panel, { centre: this.#centres.get(key) ?? 0, unit });
    });
  }
}
