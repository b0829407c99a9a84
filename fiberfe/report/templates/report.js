// The report's controls: which case is shown, and at which place on its path.
"use strict";

const SNAP = 6; // px within which a click takes a step, an event or the failure
const LEANING = 2; // px by which a click favours the failure, and the path up to it

let scene, table, player, result, shape;
let frameTimes, wires; // of a transient case
let clicked = null; // the frame that a click chose, since the slider holds whole ones only

async function openCase(index) {
  result = DATA.cases[index];
  for (const part of document.querySelectorAll("[data-case]")) part.hidden = part.dataset.case !== String(index);
  byId("case-name").textContent = result.name;
  table.show(result);
  shape = await Shape.of(result);
  byId("pictures").classList.toggle("single", !result.curve);
  const modes = result.modes.map((words, i) => new Option(words, i));
  byId("shown").replaceChildren(...modes, new Option("the loaded structure", "path"));
  byId("shown").parentElement.hidden = !modes.length;
  byId("to-critical").hidden = result.critical < 0;
  clicked = null;
  byId("step").max = shape.positions.length - 1;
  byId("step").value = shape.positions.indexOf(result.opensAt);
  byId("failure-tick").replaceChildren(...(result.failsAt === null ? [] : [new Option("", byId("step").value)]));
  const [held, steps] = [shape.positions.filter(Number.isInteger).length, result.loadFactors.length];
  byId("thinned").textContent = held < steps ? `The slider holds ${held} of the ${steps} states along the path. The curves hold them all.` : "";
  const { motion } = result;
  byId("step").parentElement.hidden = Boolean(motion);
  player.open(motion, result.opensAt);
  if (motion) {
    [frameTimes, wires] = [shape.positions.map((frame) => motion.times[frame]), await wiresOf(motion, shape)];
    byId("thinned").textContent = framesWords(motion, frameTimes);
  }
  resetMagnification();
  await Promise.all([drawCurve(result.curve, Boolean(motion)), drawTimeCharts(motion), drawSection(result.section), drawForceCurve("member", result.member), drawForceCurve("joint", result.joint), drawGauges()]);
  if (scene.div.data) await Plotly.Plots.resize(scene.div);
}

const drawGauges = () => drawGaugeCharts(result.gauges, result.loadFactors, byId("zeroed").checked);

function resetMagnification() {
  byId("magnify").value = byId("shown").value === "path" ? shape.magnification : 1;
}

const isPastFailure = (position) => result.failsAt !== null && position > result.failsAt;

// Goes to the place on a curve that is nearest to a click.
function goToClick(click, pixelAt) {
  const distance = (position) => norm(add(pixelAt(position), click, -1));
  const failure = result.failsAt === null ? [] : [result.failsAt];
  const steps = [...result.loadFactors.keys()];
  const feet = steps.slice(1).map((step) => step - 1 + nearestShare(pixelAt(step - 1), pixelAt(step), click));
  // A path may come back over itself after its failure.
  const foot = cheapest([0, ...failure, ...feet], (position) => distance(position) + LEANING * isPastFailure(position));
  const events = result.curve?.events.flatMap((kind) => kind.positions) ?? [];
  const alike = [...events, ...steps].filter((position) => isPastFailure(position) === isPastFailure(foot));
  const near = [...failure, ...alike].filter((position) => distance(position) <= SNAP);
  const position = cheapest(near, (each) => distance(each) - LEANING * (each === result.failsAt)) ?? foot;
  if (result.motion) return player.goTo(interpolated(result.motion.times, position));
  clicked = shape.frameAt(position, result.failsAt);
  byId("step").value = isPastFailure(position) ? Math.ceil(clicked) : Math.floor(clicked);
  if (byId("shown").value !== "path") {
    byId("shown").value = "path";
    resetMagnification();
  }
  redraw();
}

function positionWords(position) {
  if (result.motion) return `at ${seconds(player.time)}`;
  const step = Math.ceil(position);
  const where = step === position ? `step ${step}` : `between steps ${step - 1} and ${step}`;
  const failure = position === result.failsAt ? ", at failure" : isPastFailure(position) ? ", past failure" : "";
  return `${where}, load factor ${figure(interpolated(result.loadFactors, position))}${failure}`;
}

// What the controls ask for: the frame, its position on the path, where each point lies, and that in words.
function posed() {
  const [shown, magnify] = [byId("shown").value, byId("magnify").valueAsNumber || 0];
  const chosen = result.motion ? indexOf(frameTimes, player.time) : clicked ?? byId("step").valueAsNumber;
  const frame = shown === "path" ? chosen : shape.positions.length - 1;
  const position = interpolated(shape.positions, frame);
  if (shown !== "path") return { frame, position, place: shape.inMode(Number(shown), magnify), words: byId("shown").selectedOptions[0].text };
  const scale = magnify === 1 ? "true scale" : `magnified ${magnify} times${shape.cables.length ? ", with the sag to scale" : ""}`;
  return { frame, position, place: shape.atFrame(frame, magnify), words: `${positionWords(position)}, ${scale}` };
}

function keyEntry([colour, words]) {
  const [entry, swatch] = [element("span", words), element("i", "")];
  swatch.style.background = colour;
  entry.prepend(swatch);
  return entry;
}

const redraw = redrawer(async () => {
  const index = Number(byId("case").value);
  if (result !== DATA.cases[index]) await openCase(index);
  const { frame, position, place, words } = posed();
  const { line, key } = shape.colouring(byId("colour").value, frame, Boolean(result.motion));
  byId("shape-caption").textContent = words;
  const drawnWires = result.motion ? wires(frame, place) : [];
  if (shape.gauges.length) key.push([COLOURS.teal, "gauge"]);
  if (drawnWires.length) key.push([COLOURS.amber, "wire, to scale and cut short"]);
  byId("scene-key").replaceChildren(...key.map(keyEntry));
  byId("step").disabled = byId("shown").value !== "path";
  moveCursors(result.motion ? player.time : null);
  const ringed = player.playing ? [] : CURVES.filter((id) => !(result.motion && id === "curve"));
  await Promise.all([scene.draw([...shape.traces(place, frame, line, !player.playing), ...drawnWires], shape.label(place)), moveRings(position, ringed)]);
});

function zoomToCritical() {
  const { place } = posed();
  const line = shape.criticalLine(place);
  const others = shape.lines.filter((_, i) => shape.pathMembers[i] !== shape.critical).map((points) => points.map(place));
  shape.labelShare = scene.closeUp(line, others, 1.5 * norm(add(line.at(-1), line[0], -1)) || DATA.frame.size).share;
  redraw();
}

if (DATA.cases.length) {
  scene = new Scene(byId("structure"), DATA.frame);
  table = new MemberTable();
  byId("shown").addEventListener("input", resetMagnification);
  byId("step").addEventListener("input", () => (clicked = null));
  player = new Player(redraw);
  for (const id of [...CURVES, "time-charts"]) {
    const isAgainstTime = () => result.motion && ["curve", "time-charts"].includes(id);
    onCurveClick(byId(id), (click, pixelAt, x) => (isAgainstTime() ? player.goTo(x) : goToClick(click, pixelAt)));
  }
  follow(["section-step"], () => result && drawSection(result.section));
  follow(["zeroed"], () => result && drawGauges());
  follow(["case", "shown", "step", "colour", "magnify"], redraw);
  byId("to-critical").addEventListener("click", zoomToCritical);
  scene.listen(redraw);
}
