// The model view: sections swept along their members, supports, and the loads of one case.
"use strict";

const FACE_COLOURS = ["#3b7ab5", "#e8a33d", "#9aa5b1"]; // leg b, leg h, any other face
const ARROW_LENGTHS = { force: 0.1, moment: 0.08, movement: 0.08, line: 0.025 }; // of the model's size
const FOUND_COLOUR = "#e0149c";
const ROPE_COLOUR = "#8a5a2b";
const FADED = 0.13; // the opacity of the other members, and of loads, while one is marked
const scene = new Scene(byId("structure"), DATA.frame);

const memberText = (member) => [`<b>${literal(member.name)}</b> No. ${member.number}`, ...member.facts.map(literal)].join("<br>");

// Calls `visit` with the corners of each outline at both ends of each span.
function forEachPrism(members, exaggeration, visit) {
  for (const member of members) {
    member.axes.forEach(([y, z], span) => {
      for (const { corners, faces } of DATA.profiles[member.profile]) {
        const offsets = corners.map((corner) => add(scaled(y, corner[0] * exaggeration), z, corner[1] * exaggeration));
        const seat = (i) => add(DATA.points[member.nodes[i]], member.seats?.[i] ?? [0, 0, 0], exaggeration);
        const ring = (i) => offsets.map((offset) => add(seat(i), offset));
        visit(member, ring(span), ring(span + 1), faces);
      }
    });
  }
}

function sectionTraces(members, exaggeration) {
  const meshes = FACE_COLOURS.map(() => ({ points: [], text: [], i: [], j: [], k: [] }));
  const rims = [];
  forEachPrism(members, exaggeration, (member, start, end, faces) => {
    const text = memberText(member);
    faces.forEach((face, corner) => {
      const mesh = meshes[face];
      const next = (corner + 1) % faces.length;
      const first = mesh.points.length;
      mesh.points.push(start[corner], start[next], end[next], end[corner]);
      mesh.text.push(text, text, text, text);
      mesh.i.push(first, first);
      mesh.j.push(first + 1, first + 2);
      mesh.k.push(first + 2, first + 3);
    });
    rims.push(...start, start[0], null, ...end, end[0], null);
  });
  // Plotly drops the normals of faces smaller than these epsilons, and a leg is tiny beside a tower.
  const lighting = { ambient: 0.8, diffuse: 0.35, specular: 0, fresnel: 0, facenormalsepsilon: 0, vertexnormalsepsilon: 0 };
  const solids = meshes.map(({ points, ...mesh }, face) => ({
    type: "mesh3d", name: ["leg b", "leg h", "faces"][face], ...coordinates(points), ...mesh,
    color: FACE_COLOURS[face], hoverinfo: "text", lighting,
  }));
  return [...solids.filter((solid) => solid.i.length), lineTrace("rims", rims, { color: "#52606d", width: 1 })];
}

function polylines(name, entities, describe, line) {
  const points = entities.flatMap((entity) => [...entity.nodes.map((node) => DATA.points[node]), null]);
  const text = entities.flatMap((entity) => Array(entity.nodes.length + 1).fill(describe(entity)));
  return lineTrace(name, points, line, { text });
}

function skeletonTraces() {
  return [
    polylines("members", DATA.members.filter((member) => !member.cable), memberText, { color: COLOURS.ink, width: 1.5 }),
    polylines("cables", DATA.members.filter((member) => member.cable), memberText, { color: COLOURS.amber, width: 2.5 }),
    polylines("links", DATA.links, (link) => `link ${literal(link.name)}`, { color: COLOURS.purple, width: 5 }),
    markerTrace("nodes", DATA.points, { size: 1.5, color: COLOURS.ink }, DATA.nodes.map(literal),
      { mode: byId("labels").checked ? "markers+text" : "markers", textfont: FONT }),
    markerTrace("springs", DATA.springs.map((spring) => DATA.points[spring.node]), { size: 6, color: COLOURS.purple, symbol: "circle-open" },
      DATA.springs.map((spring) => `spring ${literal(spring.name)}`)),
  ];
}

// A support is a diamond, with a prop along each direction in which it holds the node.
function supportTraces() {
  const describe = (support) => `support ${literal(DATA.nodes[support.node])}<br>holds ${support.held.join(", ")}`;
  const props = DATA.supports.flatMap((support) => ["ux", "uy", "uz"].flatMap((dof, axis) => {
    const node = DATA.points[support.node];
    const outward = axis !== DATA.frame.up && node[axis] > DATA.frame.centre[axis] ? 1 : -1;
    const prop = [node, add(node, unitAxis(axis), outward * 0.03 * DATA.frame.size), null];
    return support.held.includes(dof) ? prop.map((point) => [point, describe(support)]) : [];
  }));
  return [
    markerTrace("supports", DATA.supports.map((support) => DATA.points[support.node]),
      { size: 4, color: COLOURS.green, symbol: "diamond" }, DATA.supports.map(describe)),
    lineTrace("props", props.map(([point]) => point), { color: COLOURS.green, width: 5 }, { text: props.map(([, text]) => text) }),
  ];
}

// A rope runs to its anchor; one that is further off than the scene reaches is cut short, and has no mark at its end.
function ropeTraces() {
  const ropes = DATA.ropes.map(({ name, node, anchor }) => {
    const start = DATA.points[node];
    const run = add(anchor, start, -1);
    const reach = (axis) => (Math.sign(run[axis]) * 0.499 * Scene.ROOM * DATA.frame.size + DATA.frame.centre[axis] - start[axis]) / run[axis];
    const share = Math.min(1, ...[0, 1, 2].filter((axis) => run[axis]).map(reach));
    const text = `rope ${literal(name)}<br>from ${literal(DATA.nodes[node])} to [${anchor.join(", ")}]`;
    return { start, end: add(start, run, share), isWhole: share === 1, text };
  });
  const whole = ropes.filter((rope) => rope.isWhole);
  return ropes.length ? [
    lineTrace("ropes", ropes.flatMap(({ start, end }) => [start, end, null]), { color: ROPE_COLOUR, width: 2 },
      { text: ropes.flatMap(({ text }) => [text, text, text]) }),
    markerTrace("anchors", whole.map(({ end }) => end), { size: 3.5, color: ROPE_COLOUR }, whole.map(({ text }) => text)),
  ] : [];
}

// Damage is too small to see on a whole structure, so it is marked.
function damageTraces() {
  const marker = { size: 8, color: COLOURS.red, symbol: "circle-open" };
  return DATA.damage.length ? [markerTrace("damage", DATA.damage.map(({ at }) => at), marker, DATA.damage.map(({ text }) => literal(text)))] : [];
}

// An arrow starts where its load acts, or ends there if it points into the structure, which would hide it.
// The smallest loads keep a quarter of the length, so that none is lost.
function arrowPoints(arrow, greatest) {
  const size = norm(arrow.vector);
  const along = scaled(arrow.vector, 1 / size);
  const length = ARROW_LENGTHS[arrow.kind] * DATA.frame.size * Math.max(0.25, size / greatest);
  const inward = add(DATA.frame.centre, arrow.at, -1);
  const hidden = dot(along, inward) > 0.6 * norm(inward);
  const tail = hidden ? add(arrow.at, along, -length) : arrow.at;
  const side = cross(along, unitAxis(Math.abs(along[2]) < 0.9 ? 2 : 0));
  const barbs = [side, cross(along, side)].map((barb) => scaled(barb, (0.07 * length) / norm(barb)));
  const head = (reach) => {
    const tip = add(tail, along, reach * length);
    const base = add(tip, along, -0.2 * length);
    return barbs.flatMap((barb) => [add(base, barb), tip, add(base, barb, -1), null]);
  };
  return [tail, add(tail, along, length), null, ...head(1), ...(arrow.kind === "moment" ? head(0.8) : [])];
}

function loadTraces(arrows) {
  return Object.keys(ARROW_LENGTHS).flatMap((kind) => {
    const alike = arrows.filter((arrow) => arrow.kind === kind);
    const greatest = largest(alike.map((arrow) => norm(arrow.vector)));
    return [false, true].flatMap((held) => {
      const drawn = alike.filter((arrow) => arrow.held === held).map((arrow) => [arrow, arrowPoints(arrow, greatest)]);
      if (!drawn.length) return [];
      const text = drawn.flatMap(([arrow, points]) => points.map(() => literal(arrow.text)));
      const line = { color: held ? COLOURS.grey : COLOURS.red, width: kind === "line" ? 1.5 : 4 };
      return [lineTrace(held ? `constant ${kind}` : kind, drawn.flatMap(([, points]) => points), line, { text })];
    });
  });
}

const lineOf = (member) => member.nodes.map((node) => DATA.points[node]);
let sought = "";
let found = null;
const faded = (trace) => (found && trace.name !== "nodes" ? { ...trace, opacity: FADED } : trace);

function goTo(text) {
  const places = text.trim() ? placesCalled(text) : [];
  byId("finding").value = text.trim() && findingWords(text, places);
  byId("finding").classList.toggle("bad", !places.length);
  if (found && !places.length) scene.aim(DATA.frame.centre, DATA.frame.size);
  found = places.length ? { ...places[0] } : null;
  if (!found) return;
  const { members, node } = found;
  const line = members.length ? lineOf(members[0]) : [DATA.points[node]];
  const others = DATA.members.filter((member) => !members.includes(member));
  // The spans that meet at a node do not hide it.
  const spans = others.flatMap((member) => segmentsOf(member.nodes)).filter((ends) => !ends.includes(node));
  const size = 1.2 * norm(add(line.at(-1), line[0], -1)) || 0.1 * DATA.frame.size;
  found.view = scene.closeUp(line, spans.map((nodes) => lineOf({ nodes })), size);
}

// What was found is outlined, and the other members fade so that it shows through them from any side.
function memberTraces(exaggeration) {
  if (!found) return [...sectionTraces(DATA.members, exaggeration), ...skeletonTraces()];
  const { members, node } = found;
  const [own, others] = [true, false].map((is) => DATA.members.filter((member) => members.includes(member) === is));
  const edges = [];
  forEachPrism(members, exaggeration, (_, start, end) => edges.push(...start.flatMap((corner, i) => [corner, end[i], null])));
  const ends = members.length ? members.flatMap((member) => [member.nodes[0], member.nodes.at(-1)]) : [node];
  return [
    ...sectionTraces(own, exaggeration).map((trace) => ({ ...trace, name: `found ${trace.name}` })),
    ...[...sectionTraces(others, exaggeration), ...skeletonTraces()].map(faded),
    lineTrace("found", members.flatMap((member) => [...lineOf(member), null]), { color: FOUND_COLOUR, width: 8 }),
    lineTrace("found edges", edges, { color: FOUND_COLOUR, width: 2.5 }),
    markerTrace("found nodes", ends.map((end) => DATA.points[end]), { size: 7, color: FOUND_COLOUR }, ends.map((end) => literal(DATA.nodes[end]))),
  ];
}

function foundLabels() {
  if (!found) return [];
  const [x, y, z] = found.view.target;
  return [{ x, y, z, text: literal(found.name), bgcolor: "white", bordercolor: FOUND_COLOUR, arrowcolor: FOUND_COLOUR, borderpad: 3, ax: found.view.risesRight ? -60 : 60, ay: -50 }];
}

const redraw = redrawer(() => {
  if (sought !== byId("find").value) goTo((sought = byId("find").value));
  const exaggeration = byId("exaggerate").valueAsNumber;
  byId("exaggeration").textContent = exaggeration === 1 ? "true" : `× ${exaggeration}`;
  const loads = loadTraces(DATA.cases[byId("case").value] ?? []);
  return scene.draw([...memberTraces(exaggeration), ...supportTraces(), ...gaugeTraces(DATA.gauges, DATA.gaugeNames), ...damageTraces(), ...[...ropeTraces(), ...loads].map(faded)], foundLabels());
});

for (const name of new Set(PLACES.map((place) => place.name))) byId("names").append(new Option(name, name));
byId("find").addEventListener("keydown", ({ key }) => {
  if (key !== "Enter") return;
  sought = null; // back to it, after the view was moved
  redraw();
});
follow(["case", "exaggerate", "labels", "find"], redraw);
scene.listen(redraw);
