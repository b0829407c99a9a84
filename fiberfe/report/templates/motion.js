// A transient case: the clock that plays it, its wires, and its charts against time.
"use strict";

const SPEEDS = [10, 1, 1 / 2, 1 / 5, 1 / 10, 1 / 20, 1 / 50, 1 / 100, 1 / 1000];
const SHORTEST_PLAY = 4; // seconds, at the speed with which a case opens
const QUICKEST_SWAY = 2; // Hz on the screen, the same
const FRAMES_A_PERIOD = 4; // with fewer, a vibration looks slower than it is

const seconds = (time) => `${Number(time.toPrecision(4))} s`;

// The index, which need not be whole, at which a list that never falls has a value.
function indexOf(values, value) {
  const next = values.findIndex((each) => each > value);
  if (next <= 0) return next ? values.length - 1 : 0;
  return next - (values[next] - value) / (values[next] - values[next - 1]);
}

class Player {
  playing = false;
  time = 0; // kept here, since a slider rounds it

  constructor(redraw) {
    this.redraw = redraw;
    byId("play").addEventListener("click", () => (this.playing ? this.pause() : this.play()));
    byId("time").addEventListener("input", () => this.goTo(byId("time").valueAsNumber));
  }

  // `motion` is null for a case that has none.
  open(motion, position) {
    this.setPlaying(false);
    byId("player").hidden = !motion;
    if (!motion) return;
    this.end = motion.times.at(-1);
    const speeds = SPEEDS.filter((speed) => speed <= 1 || this.end > 60);
    const words = (speed) => (speed === 1 ? "real time" : speed > 1 ? `${speed} times quicker` : `${Math.round(1 / speed)} times slower`);
    const usual = speeds.find((speed) => speed <= 1 && this.end >= SHORTEST_PLAY * speed && motion.frequency * speed <= QUICKEST_SWAY) ?? speeds.at(-1);
    byId("speed").replaceChildren(...speeds.map((speed) => new Option(words(speed), speed, false, speed === usual)));
    byId("time").max = this.end;
    byId("time").value = this.time = motion.times[position];
    this.startsAfresh = true;
  }

  goTo(time) {
    byId("time").value = this.time = clamped(time, 0, this.end);
    this.startsAfresh = false;
    this.redraw();
  }

  setPlaying(playing) {
    cancelAnimationFrame(this.request);
    this.playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
  }

  pause() {
    this.setPlaying(false);
    this.redraw();
  }

  // It keeps to the clock, so a slow screen shows fewer pictures and not a slower motion.
  play() {
    this.setPlaying(true);
    if (this.startsAfresh || this.time >= this.end) this.time = 0;
    let before = null;
    const tick = (now) => {
      this.goTo(this.time + (Number(byId("speed").value) * (now - (before ?? now))) / 1000);
      before = now;
      if (this.time >= this.end) this.pause();
      else this.request = requestAnimationFrame(tick);
    };
    this.request = requestAnimationFrame(tick);
  }
}

// `times` are those of the frames that the 3D view holds.
function framesWords(motion, times) {
  const thinned = times.length < motion.times.length;
  const held = thinned ? `The view holds ${times.length} of the ${motion.times.length} frames, and moves straight between them. ` : "";
  const isSparse = FRAMES_A_PERIOD * motion.frequency * times.at(-1) > times.length;
  const cure = thinned ? "ParaView's series has them all" : "raise the case's frames";
  return held + (isSparse ? `The frames are too far apart to follow the lowest mode; ${cure}. The charts come from every time step.` : "");
}

// Wires swing far, so they stay to scale and only go along with their node's magnified movement.
async function wiresOf(motion, shape) {
  const places = await Promise.all(motion.wires.map((wire) => unpack(wire.places, Int16Array)));
  return (frame, place) => {
    const trueScale = shape.atFrame(frame, 1);
    const points = motion.wires.flatMap(({ node, count, quantum }, w) => {
      const origin = add(shape.origin, add(place(node), trueScale(node), -1));
      const at = (i) => add(origin, [0, 1, 2].map((axis) => interpolated((k) => places[w][3 * (k * count + i) + axis], frame)), quantum);
      return Array.from({ length: count / 2 }, (_, line) => [at(2 * line), at(2 * line + 1), null]).flat();
    });
    return points.length ? [lineTrace("wires", points, { color: COLOURS.amber, width: 3 })] : [];
  };
}

async function drawTimeCharts(motion) {
  const charts = motion?.charts ?? [];
  fillWithCharts(byId("time-charts"), "in-time", charts.map(({ title }) => title));
  await Promise.all(charts.map(async ({ axis, lines }, i) => {
    const traces = await Promise.all(lines.map(async ({ name, x, y }) => ({
      name: literal(name), x: await unpack(x, Float32Array), y: await unpack(y, Float32Array), mode: "lines", line: { width: 1.4 },
      hovertemplate: "%{y:.4~g} at %{x:.4~g} s",
    })));
    const xaxis = chartAxis("Time [s]", { range: [0, motion.times.at(-1)] });
    await chart(`in-time-${i}`, traces, { xaxis, yaxis: chartAxis(axis), ...legendAbove() });
  }));
}

const timeCharts = () => [byId("curve"), ...byId("time-charts").querySelectorAll(".chart")].filter((div) => div._fullLayout);

// The line of the present time lies over each chart, since Plotly would take too long to move it.
function moveCursors(time) {
  for (const div of timeCharts()) {
    const { xaxis, yaxis } = div._fullLayout;
    const cursor = div.querySelector(".cursor") ?? div.appendChild(element("i", "", "cursor"));
    div.removeAllListeners("plotly_afterplot");
    div.on("plotly_afterplot", () => moveCursors(time)); // after a zoom, or a change of size
    const across = time === null ? -1 : xaxis.l2p(time);
    cursor.hidden = across < 0 || across > xaxis._length + 1;
    Object.assign(cursor.style, { left: `${xaxis._offset + across}px`, top: `${yaxis._offset}px`, height: `${yaxis._length}px` });
  }
}
