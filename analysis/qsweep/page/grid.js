"use strict";
/* The data of an explorer, and the text and scales that its pictures share. A "place" is an object
 * with an index for each axis. */

const COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442",
                 "#332288", "#882255", "#999933", "#AA4499", "#661100"];
const STAR = {symbol: "star", size: 16, color: "white", line: {color: "black", width: 1.2}};

function unpack(field) {
  const text = atob(field.bytes);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  field.values = new {i1: Int8Array, f4: Float32Array, f8: Float64Array}[field.kind](bytes.buffer);
}

function readGrid(explorer) {
  const grid = JSON.parse(explorer.querySelector("script").textContent);
  Object.values(grid.fields).concat(Object.values(grid.points ?? {})).forEach(unpack);
  for (const axis of Object.values(grid.axes)) {
    axis.values = axis.labelled ? axis.values : axis.values.map(Number);
    axis.texts = axis.values.map(value => axis.labelled ? value : numberText(value));
    axis.even = axis.labelled || !axis.values.every(Number.isFinite);
    axis.order = axis.values.map((_, i) => i);
    if (!axis.labelled) {
      axis.order.sort((a, b) => axis.values[a] - axis.values[b]);
    }
    axis.places = axis.order.map((index, rank) => axis.even ? rank : axis.values[index]);
  }
  return grid;
}

function startingPlace(grid) {
  return Object.fromEntries(Object.entries(grid.axes).map(([name, axis]) => [name, axis.start]));
}

function offset(grid, dims, place) {
  return dims.reduce((sum, name) => sum * grid.axes[name].values.length + place[name], 0);
}

/* NaN where there is no value, labels included. */
function entry(field, index) {
  return field.labels && field.values[index] < 0 ? NaN : field.values[index];
}

function valueAt(grid, name, place) {
  return entry(grid.fields[name], offset(grid, grid.fields[name].dims, place));
}

/* ---- Text ---- */

function numberText(value) {
  return String(Number.isInteger(value) && Math.abs(value) < 1e7 ? value
                : Number(value.toPrecision(6))).replace("Infinity", "inf");
}

function valueText(field, value) {
  return Number.isNaN(value) ? "none" : field.labels ? field.labels[value] : numberText(value);
}

/* The value, or the status that explains why there is none. */
function textAt(grid, name, place) {
  const field = grid.fields[name];
  const value = valueAt(grid, name, place);
  const excused = Number.isNaN(value) && field.status && valueAt(grid, field.status, place) !== 0;
  return excused ? textAt(grid, field.status, place) : valueText(field, value);
}

/* Plotly reads tags in any text. */
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function hoverText(pairs) {
  return pairs.map(([name, text]) => plain(`${name} = ${text}`)).join("<br>");
}

function tickText(text) {
  return plain(text.length > 24 ? text.slice(0, 23) + "…" : text);
}

function bestPolicy(grid, place) {
  return grid.policy.map(axis => [axis, textAt(grid, "best_" + axis, place)]);
}

function bestPolicyText(grid, place) {
  if (valueAt(grid, "best_status", place) !== 0) {
    return "No best policy: " + textAt(grid, "best_status", place);
  }
  return "Best policy: " + bestPolicy(grid, place).map(pair => pair.join(" = ")).join(", ");
}

/* ---- Scales ---- */

/* Near saturation a few values soar: a wide range is logarithmic, and a thin tail is cut off. */
function spanOf(values, marks = [], preferLog = false) {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  const kept = marks.filter(Number.isFinite);
  const quantile = share => sorted[Math.round(share * (sorted.length - 1))];
  const low = Math.min(sorted[0], ...kept);
  const top = Math.max(quantile(1), ...kept);
  const bulk = Math.max(quantile(sorted.length > 12 ? 0.8 : 1), ...kept);
  const log = low > 0 && (preferLog || (top > 40 * low && top > 10 * quantile(0.5)));
  const cut = !log && bulk > low && top - low > 5 * (bulk - low);
  return {low, high: cut ? low + 2.5 * (bulk - low) : top, log, cut};
}

function titleOf(name, meaning) {
  const says = !meaning.endsWith(name) && meaning.length < 50 && !name.startsWith("best_");
  return {text: plain(says ? `${name} (${meaning})` : name)};
}

/* Round numbers for a logarithmic scale, written out in full. */
function logTicks(low, high) {
  const decades = Math.log10(high / low);
  const leads = decades < 1 ? [1, 1.5, 2, 3, 4, 5, 6, 8] : decades < 3 ? [1, 2, 5] : [1];
  const marks = [];
  const step = 1 + Math.floor(decades / 10);
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power += step) {
    marks.push(...leads.map(lead => Number(`${lead}e${power}`)));
  }
  return decades < 0.4 ? {} : {tickvals: marks, ticktext: marks.map(numberText)};
}

function scaleOf(log, low, high) {
  return {type: log ? "log" : "linear", automargin: true, zeroline: false,
          ...(log ? logTicks(low, high) : {})};
}

function valueAxis(title, span) {
  const margin = 0.04 * (span.high - span.low);
  return {title, ...scaleOf(span.log, span.low, span.high),
          ...(span.cut ? {range: [span.low - margin, span.high]} : {autorange: true})};
}

function gridAxis(grid, name) {
  const axis = grid.axes[name];
  const step = Math.ceil(axis.places.length / 20);
  const some = (_, rank) => rank % step === 0;
  const ticks = {tickvals: axis.places.filter(some),
                 ticktext: axis.order.filter(some).map(index => tickText(axis.texts[index]))};
  return {title: titleOf(name, axis.meaning),
          ...scaleOf(axis.log, axis.places[0], axis.places.at(-1)),
          ...(axis.even || axis.places.length <= 8 ? ticks : {})};
}

function colourBar(name) {
  return {title: {text: plain(name), side: "right"}, thickness: 16};
}

function show(picture, traces, layout) {
  const look = {margin: {t: 56, r: 10, b: 50, l: 60}, hovermode: "closest", font: {size: 13},
                legend: {orientation: "h", x: 0, y: 1, yanchor: "bottom"}};
  Plotly.react(picture, traces, {...look, ...layout},
               {responsive: true, displaylogo: false, showSendToCloud: false,
                modeBarButtonsToRemove: ["select2d", "lasso2d"]});
}
