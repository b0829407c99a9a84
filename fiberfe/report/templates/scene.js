// A 3D view that can be turned, at the same scale along all three axes.
"use strict";

// Points for a plotly trace; a null breaks a line.
function coordinates(points) {
  const along = (axis) => points.map((point) => (point ? point[axis] : null));
  return { x: along(0), y: along(1), z: along(2) };
}

function lineTrace(name, points, line, more = {}) {
  return { type: "scatter3d", mode: "lines", name, ...coordinates(points), line, hoverinfo: more.text ? "text" : "skip", ...more };
}

function markerTrace(name, points, marker, text, more = {}) {
  return { type: "scatter3d", mode: "markers", name, ...coordinates(points), marker, text, hoverinfo: "text", ...more };
}

function gaugeTraces(points, names) {
  return points.length ? [markerTrace("gauges", points, { size: 4.5, color: COLOURS.teal, symbol: "square" }, names.map(literal))] : [];
}

class Scene {
  // Plotly clips at the axes' ranges, so they span this many model sizes: room for magnified movement.
  static ROOM = 4;
  // The tangent of half of Plotly's 45° of view, less a margin.
  static HALF_VIEW = 0.37;

  constructor(div, frame) {
    this.div = div;
    this.frame = frame;
    this.direction = "3d";
    this.revision = 0;
    this.aim(frame.centre, frame.size);
  }

  listen(redraw) {
    for (const button of byId("cameras").children) {
      button.addEventListener("click", () => {
        this.direction = button.value;
        this.aim(this.frame.centre, this.frame.size);
        redraw();
      });
    }
  }

  get isLow() {
    return this.frame.extent[this.frame.up] < 0.5 * this.frame.size;
  }

  get oblique() {
    return this.frame.up !== 2 ? [0.35, 0.25, 0.9] : this.isLow ? [0.55, -0.5, 0.67] : [0.5, -0.82, 0.28];
  }

  // Look at a line of points, or at one, from where the other lines do not hide it.
  closeUp(line, others, size) {
    const view = clearView(line, others, size, this.frame, this.oblique);
    this.direction = "3d";
    this.aim(view.target, size, view.from);
    return view;
  }

  // Look at a point, from far enough to see something of the given size.
  aim(target, size, from = { "3d": this.oblique, 0: [1, 0, 0], 1: [0, -1, 0], 2: [0, 0, 1] }[this.direction]) {
    const { centre, up } = this.frame;
    const upward = this.direction === String(up) ? (up === 2 ? [0, 1, 0] : [0, 0, 1]) : unitAxis(up);
    const distance = this.isLow ? 1.85 : 1.55;
    const at = scaled(add(target, centre, -1), 1 / this.frame.size);
    const whole = target === centre ? this.fittingDistance(from, upward) : 0;
    const eye = add(at, from, Math.max(whole, (distance * size) / this.frame.size));
    const xyz = ([x, y, z]) => ({ x, y, z });
    this.camera = { center: xyz(at), eye: xyz(eye), up: xyz(upward) };
    this.revision += 1;
  }

  // The multiple of `from` at which all of the model is in view, although perspective enlarges what is near.
  fittingDistance(from, upward) {
    const { centre, size, outermost } = this.frame;
    const [toward, right] = [unit(from), unit(cross(upward, from))];
    const [up, aspect] = [cross(toward, right), this.div.clientWidth / this.div.clientHeight || 1];
    const needs = outermost.map((point) => {
      const at = scaled(add(point, centre, -1), 1 / size);
      return dot(at, toward) + Math.max(Math.abs(dot(at, up)), Math.abs(dot(at, right)) / aspect) / Scene.HALF_VIEW;
    });
    return Math.max(...needs) / norm(from);
  }

  triad() {
    const { centre, extent, size } = this.frame;
    const origin = add(add(centre, extent, -0.5), [1, 1, 0], -0.09 * size);
    const along = (axis, share) => add(origin, unitAxis(axis), share * size);
    const points = [0, 1, 2].flatMap((axis) => [origin, along(axis, 0.05), null, along(axis, 0.07), null]);
    const text = ["x", "y", "z"].flatMap((name) => ["", "", "", name, ""]);
    return lineTrace("axes", points, { color: COLOURS.grey, width: 2 },
      { mode: "lines+text", text, textposition: "middle center", hoverinfo: "skip", textfont: { ...FONT, color: COLOURS.grey } });
  }

  draw(traces, annotations = []) {
    const { centre, size } = this.frame;
    const half = (Scene.ROOM * size) / 2;
    const axis = (i) => ({ visible: false, showspikes: false, range: [centre[i] - half, centre[i] + half] });
    const scene = {
      xaxis: axis(0), yaxis: axis(1), zaxis: axis(2), annotations,
      aspectmode: "manual", aspectratio: { x: Scene.ROOM, y: Scene.ROOM, z: Scene.ROOM },
      camera: structuredClone(this.camera), dragmode: this.camera.up.z ? "turntable" : "orbit",
    };
    const layout = {
      scene, font: FONT, showlegend: false, margin: { l: 0, r: 0, t: 0, b: 0 },
      hoverlabel: { bgcolor: "white", bordercolor: COLOURS.grey, font: FONT, align: "left" },
      uirevision: this.revision, // the reader's own viewpoint stays until the next aim
    };
    return Plotly.react(this.div, [...traces, this.triad()], layout, plotConfig("model"));
  }
}
