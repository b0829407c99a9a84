// The deformed structure of one case, unpacked from what frames.py wrote. A `frame` may lie between two.
"use strict";

const STATE_COLOURS = ["#9aa5b1", COLOURS.amber, COLOURS.red];

class Shape {
  labelShare = 0.35; // of the way along the critical member, since another often crosses its middle

  static async of(result) {
    const packed = result.scene;
    const types = { points: Float32Array, paths: Int32Array, shapes: Int16Array, forces: Float32Array, states: Uint8Array, modes: Float32Array };
    const shape = Object.assign(new Shape(), packed, { members: DATA.memberLists[result.members], critical: result.critical });
    for (const [key, Type] of Object.entries(types)) shape[key] = await unpack(packed[key], Type);
    const stride = shape.points.length;
    for (let i = stride; i < shape.shapes.length; i++) shape.shapes[i] += shape.shapes[i - stride];
    let end = 0;
    shape.lines = packed.pathLengths.map((length) => [...shape.paths.subarray(end, (end += length))]);
    shape.chords = new Map(packed.cables.flatMap((line) => shape.chordsOf(shape.lines[line], packed.nodeCount)));
    return shape;
  }

  // For each point inside a span of a cable: the span's ends, and how far along it the point lies.
  chordsOf(line, nodeCount) {
    const ends = [...line.keys()].filter((k) => line[k] < nodeCount || k === 0 || k === line.length - 1);
    return ends.slice(1).flatMap((end, span) => {
      const start = ends[span];
      return line.slice(start + 1, end).map((point, k) => [point, [line[start], line[end], (k + 1) / (end - start)]]);
    });
  }

  // Each of these returns a function from a point's index to its place.
  atRest() {
    return (i) => [0, 1, 2].map((axis) => this.origin[axis] + this.points[3 * i + axis]);
  }

  atFrame(frame, magnify) {
    const [rest, count] = [this.atRest(), this.points.length / 3];
    const moved = (i) => [0, 1, 2].map((axis) => interpolated((k) => this.shapes[(3 * k + axis) * count + i] * this.quanta[k], frame));
    return (i) => {
      if (!this.chords.has(i)) return add(rest(i), moved(i), magnify);
      // A sag dwarfs the structure's movement, so only the chord's is magnified.
      const [start, end, share] = this.chords.get(i);
      return add(add(rest(i), moved(i)), add(scaled(moved(start), 1 - share), moved(end), share), magnify - 1);
    };
  }

  inMode(mode, magnify) {
    const [rest, first] = [this.atRest(), mode * this.points.length];
    return (i) => add(rest(i), this.modes.subarray(first + 3 * i, first + 3 * i + 3), magnify);
  }

  forcesAt(frame) {
    const { names } = this.members;
    return names.map((_, i) => interpolated((k) => this.forces[k * names.length + i], frame));
  }

  // Within a step they are those at its end, as in the tables.
  statesAt(frame) {
    const [count, next] = [this.members.names.length, Math.ceil(frame)];
    return [...this.states.subarray(next * count, (next + 1) * count)];
  }

  // The frame at a position on the path, in steps. Where steps were left out it is the nearer frame,
  // but never one on the other side of the failure.
  frameAt(position, failsAt) {
    const next = this.positions.findIndex((kept) => kept >= position);
    const [before, after] = [this.positions[next - 1], this.positions[next]];
    if (after === position) return next;
    if (Math.ceil(after) - Math.floor(before) === 1) return next - (after - position) / (after - before);
    return before === failsAt || after - position < position - before ? next : next - 1;
  }

  // One value for each point of the members' lines, from one value for each member.
  spread(values) {
    return this.lines.flatMap((line, i) => Array(line.length + 1).fill(values[this.pathMembers[i]]));
  }

  // The least and the greatest force or stress in any frame.
  rangeOf(by) {
    const { stressPerForce } = this.members;
    this.ranges ??= {};
    return (this.ranges[by] ??= extremes(by === "force" ? this.forces : this.forces.map((force, i) => force * stressPerForce[i % stressPerForce.length])));
  }

  // The members' colours, and the key to them as pairs of a colour and its words. A `steady` scale is that of all frames.
  colouring(by, frame, steady) {
    if (by === "state") {
      const colorscale = STATE_COLOURS.map((colour, i) => [i / 2, colour]);
      const line = { color: this.spread(this.statesAt(frame)), colorscale, cmin: 0, cmax: 2 };
      return { line, key: STATE_COLOURS.map((colour, i) => [colour, DATA.states[i]]) };
    }
    const forces = this.forcesAt(frame);
    const values = by === "force" ? forces : forces.map((force, i) => force * this.members.stressPerForce[i]);
    const [low, high] = !values.length ? [0, 0] : steady ? this.rangeOf(by) : extremes(values);
    const [limit, units] = [largest([low, high]), DATA.units[by]];
    const line = { color: this.spread(values), colorscale: DIVERGING, cmin: -(limit || 1), cmax: limit || 1 };
    // The scale is even about zero, but the key gives only what members reach.
    const entries = [low, ...(low < 0 && high > 0 ? [0] : []), high].map((value) => {
      const number = figure(value, limit);
      return number === "0" ? ["0", shade(0)] : [`${number} ${units}, ${value < 0 ? "compression" : "tension"}`, shade(value / limit)];
    });
    return { line, key: [...new Map(entries)].map(([words, colour]) => [colour, words]) };
  }

  hoverTexts(frame) {
    const [forces, states] = [this.forcesAt(frame), this.statesAt(frame)];
    const { names, sections } = this.members;
    return this.spread(names.map((name, i) =>
      `<b>${literal(name)}</b> ${literal(sections[i])}<br>N = ${figure(forces[i])} ${DATA.units.force}, ${DATA.states[states[i]]}`));
  }

  criticalLine(place) {
    return (this.lines[this.pathMembers.indexOf(this.critical)] ?? []).map(place);
  }

  traces(place, frame, line, labelled) {
    const joined = (at, lines = this.lines) => lines.flatMap((points) => [...points.map(at), null]);
    const step = Math.ceil(interpolated(this.positions, frame));
    const inPlace = this.lines.flatMap((points, i) => [...points.map((point, k) => (this.lostFrom[i]?.[k] <= step ? null : place(point))), null]);
    const width = this.lines.length > 100 ? 3 : 6;
    const supportNames = this.supportNames.map((name) => `support ${literal(name)}`);
    return [
      lineTrace("members", inPlace, { ...line, width }, labelled ? { text: this.hoverTexts(frame) } : {}),
      lineTrace("at rest", joined(this.atRest()), { color: COLOURS.grey, width: 1 }, { opacity: 0.25 }),
      lineTrace("links", joined(place, this.links), { color: COLOURS.purple, width }),
      markerTrace("supports", this.supports.map(place), { size: 4, color: COLOURS.green, symbol: "diamond" }, supportNames),
      markerTrace("critical", this.criticalLine(place), { size: 2.5, color: COLOURS.ink }, `<b>${literal(this.members.names[this.critical] ?? "")}</b>, the critical member`),
      ...gaugeTraces(this.gauges.map(place), this.gaugeNames),
    ];
  }

  label(place) {
    const line = this.criticalLine(place);
    if (!line.length) return [];
    const [x, y, z] = pointOn(line, this.labelShare);
    const text = `critical: ${literal(this.members.names[this.critical])}`;
    return [{ x, y, z, text, bgcolor: "white", bordercolor: COLOURS.ink, borderpad: 3, arrowhead: 2, arrowwidth: 1, ax: 90, ay: -50 }];
  }
}
