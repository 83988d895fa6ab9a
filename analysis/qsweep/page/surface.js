/* A variable along one axis or over two. A view is {name, x, y, place}; it may lack x and y. */

function placesAlong(grid, name, place) {
  return grid.axes[name].order.map(index => ({...place, [name]: index}));
}

function hoverAt(grid, view, place) {
  const where = [view.x, view.y].filter(Boolean).map(n => [n, grid.axes[n].texts[place[n]]]);
  return hoverText([...where, [view.name, textAt(grid, view.name, place)]]);
}

/* ---- The optimum ---- */

/* Where the best policy lies along an axis of the picture; NaN if it is not shown. */
function bestAlong(grid, name, place) {
  const axis = grid.axes[name];
  if (!axis.policy) {
    return axis.places[axis.order.indexOf(place[name])];
  }
  const best = valueAt(grid, "best_" + name, place);
  const isBest = value => Math.fround(value) === Math.fround(best);
  const index = axis.labelled ? axis.positions.indexOf(best) : axis.values.findIndex(isBest);
  return axis.even ? axis.places[axis.order.indexOf(index)] ?? NaN : best;
}

function isNearestToBest(grid, name, place) {
  const axis = grid.axes[name];
  const best = valueAt(grid, "best_" + name, place);
  if (Number.isNaN(best) || axis.labelled) {
    return Number.isNaN(best) || axis.positions[place[name]] === best;
  }
  const distance = value => value === best ? 0 : Math.abs(value - best);
  return axis.values.every(value => distance(value) >= distance(axis.values[place[name]]));
}

function marksOptimum(grid, view) {
  return [view.x, view.y].some(name => grid.axes[name]?.policy);
}

/* The places, along any scenario axis that is shown, whose best policy lies in this slice. */
function optimalPlaces(grid, view) {
  if (!marksOptimum(grid, view)) {
    return [];
  }
  const scenario = [view.x, view.y].find(name => name && !grid.axes[name].policy);
  const hidden = grid.fields[view.name].dims.filter(
      name => grid.axes[name].policy && name !== view.x && name !== view.y);
  return (scenario ? placesAlong(grid, scenario, view.place) : [view.place]).filter(
      place => valueAt(grid, "best_status", place) === 0 &&
               hidden.every(name => isNearestToBest(grid, name, place)));
}

function optimumTrace(grid, view, heightAt) {
  const places = optimalPlaces(grid, view);
  const marker = places.length > 1 ? {...STAR, symbol: "circle", size: 7} : STAR;
  return {name: "best policy", mode: "markers", marker, showlegend: true, cliponaxis: false,
          x: places.map(place => bestAlong(grid, view.x, place)), y: places.map(heightAt),
          text: places.map(place => hoverText(bestPolicy(grid, place))), hoverinfo: "text"};
}

/* ---- Curves ---- */

function drawCurve(grid, view, picture) {
  const field = grid.fields[view.name];
  const places = placesAlong(grid, view.x, view.place);
  const values = places.map(place => valueAt(grid, view.name, place));
  const x = grid.axes[view.x];
  const curve = {x: x.places, y: values, mode: values.length > 60 ? "lines" : "lines+markers",
                 line: {color: COLOURS[0], shape: field.discrete ? "hvh" : "linear"},
                 text: places.map(place => hoverAt(grid, view, place)), hoverinfo: "text",
                 showlegend: false};
  const optimum = optimumTrace(grid, view, place => valueAt(grid, "best_" + view.name, place));
  const yaxis = valueAxis(titleOf(view.name, field.meaning), spanOf(values, optimum.y, field.log));
  if (field.labels) {
    Object.assign(yaxis, {type: "linear", autorange: true,
                          tickvals: Object.keys(field.labels).map(Number),
                          ticktext: Object.values(field.labels).map(tickText)});
  }
  show(picture, [curve, optimum], {xaxis: gridAxis(grid, view.x), yaxis});
}

/* ---- Maps ---- */

/* Each gives the heights that Plotly colours, and the settings of the colour bar. */
function choiceColours(field, choices) {
  const colorscale = choices.flatMap((_, i) => [i, i + 1].map(
      end => [end / choices.length, COLOURS[i % COLOURS.length]]));
  return {height: value => Number.isNaN(value) ? NaN : choices.indexOf(value),
          look: {colorscale, zmin: -0.5, zmax: choices.length - 0.5},
          ticks: {tickvals: choices.map((_, i) => i),
                  ticktext: choices.map(value => tickText(valueText(field, value)))}};
}

function valueColours(field, values) {
  const span = spanOf(values, [], field.log);
  const scaled = value => span.log ? Math.log10(value) : value;
  const [zmin, zmax] = [scaled(span.low), scaled(span.high)];
  const marks = (span.log && logTicks(span.low, span.high).tickvals) || [span.low, span.high];
  return {height: value => Math.min(scaled(value), zmax + (zmax - zmin)),
          look: {colorscale: "Viridis", zmin, zmax},
          ticks: span.log ? {tickvals: marks.map(scaled), ticktext: marks.map(numberText)} : {}};
}

function drawMap(grid, view, picture) {
  const field = grid.fields[view.name];
  const rows = placesAlong(grid, view.y, view.place).map(row => placesAlong(grid, view.x, row));
  const values = rows.map(row => row.map(place => valueAt(grid, view.name, place)));
  const choices = field.discrete ? [...new Set(field.values)].filter(
      value => !Number.isNaN(value) && !(field.labels && value < 0)).sort((a, b) => a - b) : [];
  const isChoice = choices.length > 0 && (field.labels || choices.length <= COLOURS.length);
  const colours = isChoice ? choiceColours(field, choices) : valueColours(field, values.flat());
  const [x, y] = [grid.axes[view.x], grid.axes[view.y]];
  const plane = {x: x.places, y: y.places, z: values.map(row => row.map(colours.height))};
  const traces = [{
    ...plane, ...colours.look, type: "heatmap", hoverinfo: "text",
    text: rows.map(row => row.map(place => hoverAt(grid, view, place))),
    colorbar: {...colourBar(view.name), ...colours.ticks},
  }];
  if (!field.discrete && !x.even && !y.even && x.long && y.long) {
    traces.push({...plane, ...colours.look, type: "contour", showscale: false, showlegend: false,
                 hoverinfo: "skip", connectgaps: false, ncontours: 12, contours: {coloring: "none"},
                 line: {color: "rgba(255, 255, 255, 0.5)", width: 0.7}});
  }
  traces.push(optimumTrace(grid, view, place => bestAlong(grid, view.y, place)));
  const frame = n => ({...gridAxis(grid, n), showgrid: false, range: cellRange(grid.axes[n])});
  show(picture, traces, {xaxis: frame(view.x), yaxis: frame(view.y), plot_bgcolor: "#e6e6e6"});
  return values.some(row => row.some(Number.isNaN));
}

/* From edge to edge of the cells, in Plotly's units. */
function cellRange(axis) {
  const places = axis.log ? axis.places.map(Math.log10) : axis.places;
  return [1.5 * places[0] - 0.5 * places[1], 1.5 * places.at(-1) - 0.5 * places.at(-2)];
}

/* ---- The explorer ---- */

function drawSurface(grid, view, parts) {
  const remarks = [];
  if (!view.x) {
    Plotly.purge(parts.picture);
    remarks.push(`${view.name} = ${textAt(grid, view.name, view.place)}`);
  } else if (!view.y) {
    drawCurve(grid, view, parts.picture);
  } else if (drawMap(grid, view, parts.picture)) {
    remarks.push("Grey has no value; point at it to see why");
  }
  parts.picture.hidden = !view.x;
  if (marksOptimum(grid, view) && [view.x, view.y].every(n => !n || grid.axes[n].policy)) {
    remarks.unshift(bestPolicyText(grid, view.place));
  }
  parts.remark.textContent = remarks.join(". ");
}

function exploreSurfaces(explorer) {
  const grid = readGrid(explorer);
  const parts = addParts(explorer);
  const view = {name: grid.menu[0], place: startingPlace(grid)};
  const drawable = () => grid.fields[view.name].order.filter(n => grid.axes[n].values.length > 1);
  const redraw = () => drawSurface(grid, view, parts);

  function rebuild(change) {
    Object.assign(view, change);
    const axes = drawable();
    view.x = axes.includes(view.x) ? view.x : axes[0];
    const others = axes.filter(name => name !== view.x);
    view.y = view.y === undefined || others.includes(view.y) ? view.y : others[0];
    const focus = parts.menus.contains(document.activeElement) && document.activeElement.name;
    parts.menus.replaceChildren();
    addMenu(parts.menus, "Variable", grid.menu, grid.menu.indexOf(view.name),
            i => rebuild({name: grid.menu[i]}));
    if (others.length) {
      addMenu(parts.menus, "Across", axes, axes.indexOf(view.x), i => rebuild({x: axes[i]}));
      addMenu(parts.menus, "Up", ["(the value)", ...others], others.indexOf(view.y) + 1,
              i => rebuild({y: others[i - 1]}));
    }
    parts.menus.querySelector(`[name="${focus}"]`)?.focus();
    const matters = name => grid.fields[view.name].dims.includes(name) ||
                            (marksOptimum(grid, view) && !grid.axes[name].policy);
    const held = Object.keys(grid.axes).filter(n => matters(n) && n !== view.x && n !== view.y);
    setAxisControls(parts.sliders, grid, held, view.place, redraw);
    redraw();
  }

  const second = drawable()[1];
  rebuild({y: grid.axes[second]?.long || grid.fields[view.name].discrete ? second : undefined});
}
