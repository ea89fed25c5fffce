"use strict";
// Draws the figures. Names reach the page as text nodes only, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const root = document.getElementById("figures");
// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS = ["#1c2128", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const colour = (side) => COLOURS[side % COLOURS.length];
const SEED = `Seed ${data.seed}, the nearest to the medians.`;
const neurons = data.populations.reduce((sum, p) => ((p.first = sum), sum + p.size), 0);

function add(parent, tag, text, properties) {
  const element = Object.assign(document.createElement(tag), properties);
  element.textContent = text || "";
  return parent.appendChild(element);
}

function section(title, caption, keys) {
  const part = add(root, "section");
  add(part, "h2", title);
  const line = add(part, "p", caption + " ", { className: "caption" });
  for (const [name, fill] of keys || []) {
    const key = add(line, "span", "", { className: "key" });
    add(key, "i").style.background = fill;
    key.append(name);
    line.append(" ");
  }
  return part;
}

const sideKeys = data.sides.map((name, side) => [name, colour(side)]);
const panels = (part, wide) => add(part, "div", "", { className: wide ? "panels wide" : "panels" });
const brief = (v) => (v == null ? "" : v !== 0 && Math.abs(v) < 1e-3 ? (+v.toPrecision(3)).toExponential() : "" + +v.toPrecision(6));

function figure(parent, title) {
  const element = add(parent, "figure");
  add(element, "figcaption", title);
  return element;
}

function chart(parent, title, xLabel, yLabel, x, lines, options = {}) {
  const element = figure(parent, title);
  const axis = (label, size) => ({ label, size, labelSize: 18, labelFont: "12px sans-serif", font: "11px sans-serif",
    grid: { stroke: "#eceff2", width: 1 }, ticks: { size: 4, width: 1 }, values: (u, ticks) => ticks.map(brief) });
  const series = lines.map((line) => ({ stroke: line.colour, width: 1.6, dash: line.dash, points: { show: x.length < 2 },
    paths: options.log ? uPlot.paths.stepped({ align: 1 }) : undefined }));
  const floor = Math.min(...lines.flatMap((line) => line.y.filter((v) => v > 0))) / 2;
  new uPlot({ width: element.clientWidth, height: options.height || 210, legend: { show: false }, series: [{}, ...series],
    scales: { x: { time: false }, y: options.log ? { distr: 3 } : {} }, axes: [axis(xLabel, 26), axis(yLabel, 56)] },
    [x, ...lines.map((line) => (options.log ? line.y.map((v) => v || floor) : line.y))], element);
}

const bySide = (ys) => ys.map((y, side) => ({ y, colour: colour(side) }));

function canvas(parent, title, width, height) {
  return add(figure(parent, title), "canvas", "", { width, height, className: "sheet" }).getContext("2d");
}

function slider(controls, name, changed) {
  const label = add(controls, "label", name);
  const input = add(label, "input", "", { type: "range", min: 0, value: 0, oninput: changed });
  input.shown = add(label, "output");
  return input;
}

// A trial's spikes on one side, as ascending numbers: step * neurons + neuron.
function decode(text) {
  const places = [];
  let place = 0;
  let scale = 1;
  for (const character of atob(text)) {
    const byte = character.charCodeAt(0);
    place += (byte & 127) * scale;
    scale = byte > 127 ? scale * 128 : 1;
    if (byte <= 127) places.push(place);
  }
  return places;
}

function trialSlider(controls, shown) {
  const input = slider(controls, "trial", () => {
    const trial = data.trials[input.value];
    input.shown.textContent = trial.trial;
    shown(trial, trial.spikes.map(decode));
  });
  input.max = input.value = data.trials.length - 1;
  return input;
}

function waves(sheet) {
  const TRAIL = 40;
  const [height, width] = sheet.shape;
  const cell = Math.max(1, Math.floor(480 / Math.max(height, width)));
  const part = section("Waves on " + sheet.name, `${SEED} Spikes fade over ${TRAIL} steps; earlier ones leave a pale track.`);
  const controls = add(part, "div", "", { className: "controls" });
  const grid = panels(part);
  const pens = data.sides.map((name) => canvas(grid, name, width * cell, height * cell));
  let sides;
  let timer = null;
  const draw = () => {
    step.shown.textContent = step.value;
    pens.forEach((pen, side) => {
      pen.clearRect(0, 0, width * cell, height * cell);
      pen.fillStyle = colour(side);
      for (const place of sides[side]) {
        const age = step.value - Math.floor(place / neurons);
        const neuron = (place % neurons) - sheet.first;
        if (age < 0) break;
        if (neuron < 0 || neuron >= sheet.size) continue;
        pen.globalAlpha = Math.max(0.05, (1 - Math.min(1, age / TRAIL)) ** 2);
        pen.fillRect((neuron % width) * cell, Math.floor(neuron / width) * cell, cell, cell);
      }
    });
  };
  const play = add(controls, "button", "Play", { onclick: () => {
    timer = timer ? clearInterval(timer) : setInterval(() => ((step.value = (+step.value + 1) % (+step.max + 1)), draw()), 25);
    play.textContent = timer ? "Pause" : "Play";
  } });
  const trial = trialSlider(controls, (chosen, spikes) => ((sides = spikes), (step.max = chosen.steps - 1), draw()));
  const step = slider(controls, "step", draw);
  step.max = data.trials[trial.value].steps - 1;
  step.value = Math.round(step.max * 0.86);
  trial.oninput();
}

function directions(projection) {
  const grid = panels(section("Learned directions of " + projection.name,
    `${SEED} Each arrow is the sum of a cell's weight changes, each along its synapse; all maps share one scale.`));
  const longest = Math.max(...projection.directions.flatMap((map) => map.x.map((x, k) => Math.hypot(x, map.y[k])))) || 1;
  projection.directions.forEach((map, side) => {
    const cell = 720 / map.columns;
    const pen = canvas(grid, data.sides[side], 720, (cell * map.x.length) / map.columns);
    pen.fillStyle = colour(side);
    map.x.forEach((x, k) => {
      const length = (1.5 * cell * Math.hypot(x, map.y[k])) / longest;
      pen.setTransform(1, 0, 0, 1, ((k % map.columns) + 0.5) * cell, (Math.floor(k / map.columns) + 0.5) * cell);
      pen.rotate(Math.atan2(map.y[k], x));
      pen.fill(new Path2D(`M${length / 2} 0L${-length / 2} ${length / 5}L${-length / 3} 0L${-length / 2} ${-length / 5}z`));
    });
  });
}

function rasters() {
  const KINDS = [["in both", "#b8c0c9"], ["only in float", COLOURS[0]], ["only in fixed point", "#d55e00"]];
  const names = data.populations.map((p) => `${p.name} from ${p.first}`).join(", ");
  const part = section("Spikes", `${SEED} Neurons are numbered through: ${names}.`, KINDS);
  const controls = add(part, "div", "", { className: "controls" });
  const grid = panels(part, true);
  trialSlider(controls, (trial, sides) => {
    grid.replaceChildren();
    const reference = new Set(sides[0]);
    sides.slice(1).forEach((own, k) => {
      const fixed = new Set(own);
      const kinds = [own.filter((p) => reference.has(p)), sides[0].filter((p) => !fixed.has(p)), own.filter((p) => !reference.has(p))];
      const draw = (u) => kinds.forEach((places, kind) => {
        const tall = Math.max(1.5, Math.min(10, (0.7 * u.bbox.height) / neurons));
        u.ctx.fillStyle = KINDS[kind][1];
        for (const place of places) {
          const x = u.valToPos(Math.floor(place / neurons) * data.dt, "x", true);
          if (x >= u.bbox.left && x <= u.bbox.left + u.bbox.width) u.ctx.fillRect(x, u.valToPos(place % neurons, "y", true) - tall / 2, 1.5, tall);
        }
      });
      const element = figure(grid, `${data.sides[k + 1]}: ${kinds.map((places, kind) => places.length + " " + KINDS[kind][0]).join(", ")}`);
      const axis = (label) => ({ label, labelSize: 18, labelFont: "12px sans-serif", font: "11px sans-serif", grid: { show: false } });
      new uPlot({ width: element.clientWidth, height: 260, legend: { show: false }, series: [{}, { points: { show: false } }], hooks: { draw: [draw] },
        scales: { x: { time: false }, y: { range: [-0.5, neurons - 0.5] } }, axes: [{ ...axis("ms in the trial (drag to zoom)"), size: 30 }, axis("neuron")] },
        [[0, trial.steps * data.dt], [null, null]], element);
    });
  }).oninput();
}

// One variable: its float magnitudes on a logarithmic axis, over the band that its format can hold.
function range(parent, variable, side) {
  const [WIDTH, HEIGHT, AXIS] = [720, 190, 34];
  const pen = canvas(parent, `${variable.name}, ${variable.bits} bits`, WIDTH, HEIGHT);
  add(pen.canvas.parentNode, "p", `Peak ${brief(+variable.largest.toPrecision(3))}; ${variable.vanishing} rounds away; ${variable.clipped} clipped.`, { className: "caption" });
  const bar = WIDTH / variable.shares.length;
  const x = (value) => (Math.log2(value) - variable.from) * bar;
  const [left, right, floor] = [x(variable.step / 2), x(variable.limit), HEIGHT - AXIS];
  pen.fillStyle = "#eceff2";
  pen.fillRect(0, 0, left, floor);
  pen.fillStyle = "#f9dedb";
  pen.fillRect(right, 0, WIDTH, floor);
  const tallest = Math.max(...variable.shares);
  pen.fillStyle = colour(side);
  variable.shares.forEach((share, k) => pen.fillRect(k * bar + 1, floor, bar - 2, share > 0 ? -Math.max(2, (0.92 * floor * share) / tallest) : 0));
  pen.fillStyle = COLOURS[0];
  pen.fillRect(0, floor, WIDTH, 1);
  pen.font = "22px sans-serif";
  for (const [word, value, align] of [["step", variable.step, "left"], ["range", variable.limit, "right"]]) {
    const text = `${word} ${brief(+value.toPrecision(3))}`;
    const near = x(variable.limit) - x(variable.step) < 300;
    pen.fillRect(x(value) - 1, 0, 2, floor + 8);
    pen.textAlign = near && word === "step" ? "right" : align;
    pen.fillText(text, near && word === "range" ? WIDTH - 4 : x(value), HEIGHT - 6);
  }
}

if (data.curve && data.curve.x.length > 1) {
  chart(panels(section("Learning", "The mean over seeds.", sideKeys), true), "", data.curve.axis, data.curve.name, data.curve.x, bySide(data.curve.y));
}
data.populations.filter((p) => p.shape.length === 2).slice(0, 2).forEach(waves);
data.projections.filter((p) => p.directions.length > 0).forEach(directions);
for (const projection of data.projections) {
  const grid = panels(section("Weights of " + projection.name, `${SEED} The window is measured on one synapse of each engine.`, sideKeys));
  chart(grid, "Final weights", "weight", "share", projection.final.x, bySide(projection.final.y), { log: true });
  chart(grid, "Weight changes", "change", "share", projection.change.x, bySide(projection.change.y), { log: true });
  if (projection.window) chart(grid, "STDP window", "spike less arrival, ms", "change", projection.window.x, bySide(projection.window.y));
}
rasters();
data.ranges.forEach((variables, k) => {
  if (variables.length === 0) return;
  const grid = panels(section("Ranges in " + data.sides[k + 1], "The sizes of the float values other than zero, one bar for each power of two.",
    [["under half a step: rounds away", "#d8dde3"], ["beyond the range: clipped", "#f1b9b2"]]));
  variables.forEach((variable) => range(grid, variable, k + 1));
});
if (data.errors.length > 0) {
  const grid = panels(section("Error in lockstep",
    "Each integer engine is made to fire the float spikes. Solid: root mean square error. Dashed: bias.", sideKeys.slice(1)));
  for (const { name, sides } of data.errors) {
    const lines = sides.flatMap((side, k) => (side ? [{ y: side.rms, colour: colour(k + 1) }, { y: side.bias, colour: colour(k + 1), dash: [5, 4] }] : []));
    chart(grid, name, "step", "fixed point less float", sides.find((side) => side).x, lines);
  }
}
document.body.dataset.drawn = "true";
