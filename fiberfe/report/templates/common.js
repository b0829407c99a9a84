// What both pages share: the data, text, numbers and vectors.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const COLOURS = {
  ink: "#1f2933", grey: "#7b8794", blue: "#24649f", red: "#c62f2f",
  amber: "#d98a12", green: "#1d7a55", purple: "#8250a8", teal: "#00b3a4",
};
const FONT = { family: getComputedStyle(document.body).fontFamily, size: 12, color: COLOURS.ink };

const byId = (id) => document.getElementById(id);

// Plotly reads tags and entities in its labels, so users' names pass through here.
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function element(tag, text, className) {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

// The twin of `figure` in numbers.py.
function figure(value, scale = value) {
  if (value === null || !Number.isFinite(value)) return "–";
  const size = Math.abs(scale);
  if (size === 0 || Math.abs(value) < size * 1e-9) return "0";
  const decimals = Math.max(0, 3 - Math.floor(Math.log10(size)));
  const text = size < 1e-5 || size >= 1e9 ? value.toExponential(3) : value.toFixed(decimals);
  return Number(text) === 0 ? "0" : text.replace(/^-/, "−");
}

// The inverse of `pack` in page.py.
async function unpack(text, Type) {
  const binary = atob(text);
  const packed = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) packed[i] = binary.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const width = Type.BYTES_PER_ELEMENT;
  const count = planes.length / width;
  const bytes = new Uint8Array(planes.length);
  for (let plane = 0; plane < width; plane++) {
    for (let i = 0; i < count; i++) bytes[i * width + plane] = planes[plane * count + i];
  }
  return new Type(bytes.buffer);
}

const add = (a, b, times = 1) => a.map((value, i) => value + times * b[i]);
const scaled = (a, times) => a.map((value) => value * times);
const norm = (a) => Math.hypot(...a);
const unit = (a) => scaled(a, 1 / (norm(a) || 1));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unitAxis = (axis) => [0, 1, 2].map((i) => Number(i === axis));
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const extremes = (values) => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
const clamped = (value, low, high) => Math.min(high, Math.max(low, value));

// The item of least cost, and of equals the first.
function cheapest(items, cost) {
  const costs = items.map(cost);
  return items[costs.indexOf(extremes(costs)[0])];
}

// The value at an index that need not be whole. `values` is a list, or a function of a whole index.
function interpolated(values, index) {
  const [at, whole] = [typeof values === "function" ? values : (i) => values[i], Math.floor(index)];
  return index === whole ? at(whole) : at(whole) + (index - whole) * (at(whole + 1) - at(whole));
}

// How far along a segment, from 0 to 1, it comes nearest to a point.
function nearestShare(start, end, point) {
  const span = add(end, start, -1);
  return clamped(dot(add(point, start, -1), span) / dot(span, span) || 0, 0, 1);
}

// Returns a function that asks for `draw`. While one drawing is under way, further requests collapse into one.
// The body is marked busy meanwhile, for screen readers and for programs that print the page.
function redrawer(draw) {
  let wanted = false;
  let running = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    document.body.setAttribute("aria-busy", "true");
    try {
      while (wanted) {
        wanted = false;
        await draw();
        await new Promise((resume) => setTimeout(resume));
      }
    } finally {
      running = false;
      document.body.setAttribute("aria-busy", "false");
    }
  };
}

function plotConfig(name) {
  return { displaylogo: false, responsive: true, modeBarButtons: [["toImage"]], toImageButtonOptions: { filename: name, scale: 2 } };
}

// A copy of a plot that scales with the paper. It is made at once, since printing waits for nothing.
function snapshot(plot) {
  const { width, height } = plot._fullLayout;
  const copy = element("div", "", "snapshot");
  copy.style.aspectRatio = `${width} / ${height}`;
  plot._fullLayout.scene?._scene?.glplot?.redraw(); // a WebGL canvas can be read only just after it is drawn
  for (const layer of plot.querySelectorAll(".main-svg, .gl-container canvas")) {
    const twin = layer.cloneNode(true);
    twin.removeAttribute("style");
    if (layer.getContext) twin.getContext("2d").drawImage(layer, 0, 0);
    else twin.setAttribute("viewBox", `0 0 ${width} ${height}`);
    copy.append(twin);
  }
  plot.before(copy); // first in the document, so that its clip paths are the ones found by id
}

let openedForPrint = [];

function removeSnapshots() {
  for (const copy of document.querySelectorAll(".snapshot")) copy.remove();
  for (const details of openedForPrint) details.open = false;
}

addEventListener("afterprint", removeSnapshots);
addEventListener("beforeprint", () => {
  removeSnapshots();
  document.querySelectorAll(".js-plotly-plot").forEach((plot) => plot._fullLayout && snapshot(plot));
  openedForPrint = [...document.querySelectorAll("details:not([open])")];
  for (const details of openedForPrint) details.open = true;
});
