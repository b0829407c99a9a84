// The report's flat charts. In each curve the last trace is a ring that follows the slider.
"use strict";

const DIVERGING = [[0, "#b2182b"], [0.3, "#dd7a60"], [0.5, "#a9b1ba"], [0.7, "#5b9bc8"], [1, "#1b5a9e"]];
const CURVES = ["curve", "member", "joint"];
const EVENT_SYMBOLS = {
  o: "circle", s: "square", D: "diamond", "^": "triangle-up", v: "triangle-down", X: "x", P: "cross", "*": "star",
};

// The colour of a value between -1 and 1.
function shade(value) {
  const at = (1 + value) / 2;
  const next = Math.max(1, DIVERGING.findIndex(([stop]) => stop >= at));
  const [[low, from], [high, to]] = DIVERGING.slice(next - 1);
  const channel = (i) => Math.round(interpolated([from, to].map((hex) => parseInt(hex.slice(i, i + 2), 16)), (at - low) / (high - low)));
  return `rgb(${[1, 3, 5].map(channel).join(", ")})`;
}

// The part of the scale from -limit to limit that the values reach.
function reachedScale(values, limit) {
  const [cmin, cmax] = extremes(values);
  const inner = DIVERGING.map(([stop, colour]) => [((2 * stop - 1) * limit - cmin) / (cmax - cmin), colour]).filter(([stop]) => stop > 0 && stop < 1);
  return { cmin, cmax, colorscale: [[0, shade(cmin / limit)], ...inner, [1, shade(cmax / limit)]] };
}

function chartAxis(title, more = {}) {
  return { title: { text: literal(title), standoff: 6 }, gridcolor: "#eceff2", zerolinecolor: COLOURS.grey, automargin: true, ticklabelstandoff: 4, exponentformat: "power", ...more };
}

const legendAbove = () => ({ showlegend: true, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" } });

// Draws a chart, or hides its figure when `traces` is null.
function chart(id, traces, layout = {}) {
  const div = byId(id);
  Plotly.purge(div);
  div.parentElement.hidden = !traces;
  if (!traces) return null;
  const common = { font: FONT, margin: { l: 50, r: 12, t: 14, b: 42 }, showlegend: false, hovermode: "closest" };
  return Plotly.newPlot(div, traces, { ...common, ...layout }, plotConfig(id));
}

function pathTrace(x, y, more = {}) {
  return { x, y, mode: "lines", line: { color: COLOURS.blue, width: 2 }, hovertemplate: "%{x:.4~g}, %{y:.4~g}<extra>step %{pointNumber}</extra>", ...more };
}

const ring = () => ({ x: [], y: [], mode: "markers", marker: { size: 13, symbol: "circle-open", color: COLOURS.ink, line: { width: 2 } }, hoverinfo: "skip", showlegend: false });

function moveRings(position, curves) {
  const drawn = curves.map(byId).filter((div) => div.data);
  return Promise.all(drawn.map((div) => Plotly.restyle(div, { x: [[interpolated(div.data[0].x, position)]], y: [[interpolated(div.data[0].y, position)]] }, div.data.length - 1)));
}

// Calls `visit` with a click's pixel, a function that gives the pixel of a position along the curve, and the click's x.
// Plotly's own clicks come only from near a step.
function onCurveClick(holder, visit) {
  let pressed = null;
  addEventListener("pointerdown", (event) => {
    pressed = event.button === 0 && holder.contains(event.target) && event.target.matches(".nsewdrag") ? event : null;
  }, true);
  addEventListener("pointerup", ({ clientX, clientY }) => {
    if (!pressed || Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > 5) return; // a drag zooms
    const div = pressed.target.closest(".chart");
    const [{ xaxis, yaxis }, { x, y }, box] = [div._fullLayout, div.data[0], pressed.target.getBoundingClientRect()];
    visit([clientX - box.left, clientY - box.top], (position) => [xaxis.l2p(interpolated(x, position)), yaxis.l2p(interpolated(y, position))], xaxis.p2l(clientX - box.left));
  }, true);
}

function drawCurve(curve, inTime) {
  if (!curve) return chart("curve", null);
  const { x, y } = curve;
  const events = curve.events.map(({ label, colour, marker, x, y, texts }) => ({
    name: label, x, y, mode: "markers",
    marker: { color: colour, symbol: EVENT_SYMBOLS[marker], size: marker === "*" ? 13 : 8 },
    text: texts.map((lines) => lines.map(literal).join("<br>")), hoverinfo: "text",
  }));
  const measured = curve.measured ? [{ name: "measured", ...curve.measured, mode: "lines", line: { color: COLOURS.ink, width: 1.5, dash: "dash" } }] : [];
  const unreal = curve.unreal ? [{ name: curve.unreal.label, x: curve.unreal.x, y: curve.unreal.y, mode: "lines", line: { color: "#cfd5db", width: 2.5 }, hoverinfo: "skip" }] : [];
  const shapes = curve.levels.map(({ y: at, text, colour: color }, i) => ({
    type: "line", xref: "paper", x0: 0, x1: 1, y0: at, y1: at, line: { color, width: 1, dash: "dot" },
    label: { text, textposition: i ? "end" : "start", yanchor: "bottom", font: { color, size: 12 } },
  }));
  const style = inTime ? { line: { color: COLOURS.blue, width: 1.4 }, hovertemplate: "%{y:.4~g} at %{x:.4~g} s<extra></extra>" } : {};
  byId("curve-caption").textContent = inTime ? "Displacement in time" : "Load and displacement";
  return chart("curve", [pathTrace(x, y, { name: "computed", ...style }), ...unreal, ...measured, ...events, ring()], {
    xaxis: chartAxis(curve.xTitle, { autorange: curve.reversed ? "reversed" : true }), yaxis: chartAxis(curve.yTitle),
    shapes, showlegend: true, legend: { orientation: "h", x: 0, y: -0.13 },
  });
}

function drawForceCurve(id, curve) {
  if (!curve) return chart(id, null);
  byId(`${id}-about`).textContent = curve.title;
  const autorange = curve.reversed ? "reversed" : true; // so that a strut's curve rises too
  return chart(id, [pathTrace(curve.x, curve.y), ring()], {
    xaxis: chartAxis(curve.xTitle, { autorange }), yaxis: chartAxis(curve.yTitle, { autorange }),
  });
}

// Makes room for charts, one for each caption, with ids that number `stem`.
function fillWithCharts(holder, stem, captions) {
  for (const div of holder.querySelectorAll(".chart")) Plotly.purge(div);
  holder.replaceChildren(...captions.map((caption, i) => {
    const frame = element("figure", "");
    if (caption) frame.append(element("figcaption", caption));
    frame.append(Object.assign(element("div", "", "chart"), { id: `${stem}-${i}` }));
    return frame;
  }));
}

// One chart for each unit.
function drawGaugeCharts(charts, loadFactors, zeroed) {
  byId("gauges").hidden = !charts.length;
  fillWithCharts(byId("gauge-charts"), "gauges", charts.map(() => ""));
  return Promise.all(charts.map(({ unit, gauges }, i) => {
    const traces = gauges.map(({ name, x }) => ({
      name: literal(name), x: zeroed ? x.map((reading) => reading - x[0]) : x, y: loadFactors, mode: "lines", line: { width: 1.8 },
      hovertemplate: "%{x:.4~g}, %{y:.4~g}<br>step %{pointNumber}",
    }));
    const axes = { xaxis: chartAxis(`${zeroed ? "Change" : "Reading"} [${unit}]`), yaxis: chartAxis("Load factor") };
    return chart(`gauges-${i}`, traces, { ...axes, ...legendAbove() });
  }));
}

function drawSection(section) {
  if (!section) return chart("section", null);
  byId("section-about").textContent = section.title;
  const choice = byId("section-step");
  byId("section-caption").textContent = choice.selectedOptions[0].text;
  const { section: length, stress } = DATA.units;
  const limit = largest([...section.atPeak, ...section.atEnd]) || 1;
  const outlines = section.outlines.map(([x, y]) => ({ x, y, mode: "lines", line: { color: COLOURS.grey, width: 1 }, hoverinfo: "skip" }));
  const fibers = {
    x: section.y, y: section.z, mode: "markers", hovertemplate: `%{marker.color:.4~g} ${stress}<extra></extra>`,
    marker: { size: 9, color: section[choice.value], ...reachedScale(section[choice.value], limit), colorbar: { title: { text: stress }, thickness: 10, outlinewidth: 0 } },
  };
  const bare = { showgrid: false, zeroline: false, constrain: "domain" };
  return chart("section", [...outlines, fibers], {
    xaxis: chartAxis(`y [${length}]`, bare), yaxis: chartAxis(`z [${length}]`, { ...bare, scaleanchor: "x" }),
  });
}
