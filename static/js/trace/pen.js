// Drawing strokes that the paper, the marks and the tools share. Colours come from css/trace.css.

const COLOURS = "paper fine bold ink note p qrs t evidence unreadable tool critical".split(" ");

export class Pen {
  /** Sizes the canvas to the screen's own pixels. Every length from here on is in CSS pixels. */
  constructor(canvas, cssWidth, cssHeight) {
    const ratio = window.devicePixelRatio;
    const [width, height] = [cssWidth, cssHeight].map((length) => Math.round(length * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.context = canvas.getContext("2d");
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    const style = getComputedStyle(canvas);
    this.family = style.fontFamily;
    this.colours = Object.fromEntries(
      COLOURS.map((name) => [name, style.getPropertyValue(`--trace-${name}`).trim()]),
    );
  }

  line(points, colour, { width = 1, dash = [] } = {}) {
    const { context } = this;
    context.beginPath();
    for (const [x, y] of points) context.lineTo(x, y);
    context.setLineDash(dash);
    this.stroke(colour, width);
    context.setLineDash([]);
  }

  stroke(colour, width) {
    Object.assign(this.context, { strokeStyle: this.colours[colour], lineWidth: width, lineJoin: "round" });
    this.context.stroke();
  }

  box(x, y, width, height, colour, alpha = 1) {
    Object.assign(this.context, { fillStyle: this.colours[colour], globalAlpha: alpha });
    this.context.fillRect(x, y, width, height);
    this.context.globalAlpha = 1;
  }

  dot(x, y, radius, colour, { hollow = false } = {}) {
    const { context } = this;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fillStyle = this.colours[colour];
    if (hollow) this.stroke(colour, 2);
    else context.fill();
  }

  /** Text with a rim of paper, so that it can be read over the grid. */
  text(words, x, y, colour, { size = 11, weight = 600, align = "center" } = {}) {
    const { context } = this;
    Object.assign(context, {
      font: `${weight} ${size}px ${this.family}`,
      textAlign: align,
      textBaseline: "middle",
      lineJoin: "round",
      lineWidth: 3,
      strokeStyle: this.colours.paper,
      fillStyle: this.colours[colour],
    });
    context.strokeText(words, x, y);
    context.fillText(words, x, y);
  }
}
