/* One scenario's frontier, with the best policy for the weights chosen. */

function frontierTraces(grid, indices) {
  const [x, y, third] = grid.outputs.map(name => grid.points[name]);
  const column = (field, some) => some.map(i => entry(field, i));
  const trace = some => ({
    x: column(x, some), y: column(y, some), mode: "markers", hoverinfo: "text",
    text: some.map(i => hoverText(Object.entries(grid.points).map(
        ([name, field]) => [name, valueText(field, entry(field, i))]))),
  });
  if (third) {
    const span = spanOf(column(third, indices));
    return [{...trace(indices), showlegend: false,
             marker: {color: column(third, indices), colorscale: "Viridis", cmin: span.low,
                      cmax: span.high, colorbar: colourBar(grid.outputs[2])}}];
  }
  const choice = grid.policy.find(name => grid.points[name].labels);
  const codes = Object.keys(grid.points[choice]?.labels ?? {}).map(Number);
  const isUnused = index => grid.points[choice].values[index] < 0;
  if (!choice || codes.length > COLOURS.length || indices.some(isUnused)) {
    return [{...trace(indices), name: "frontier", mode: "lines+markers",
             marker: {color: COLOURS[0], size: 5}}];
  }
  return codes.map((code, i) => ({
    ...trace(indices.filter(index => grid.points[choice].values[index] === code)),
    name: tickText(grid.points[choice].labels[code]), marker: {color: COLOURS[i]},
  }));
}

function optimaTrace(grid, places, name, marker) {
  const [x, y] = grid.outputs.map(out => places.map(place => valueAt(grid, "best_" + out, place)));
  const text = places.map(place => hoverText([
    ...grid.weights.map(axis => [axis, grid.axes[axis].texts[place[axis]]]),
    ...grid.outputs.map(output => [output, textAt(grid, "best_" + output, place)]),
    ...bestPolicy(grid, place)]));
  return {x, y, text, name: plain(name), marker, mode: "markers", hoverinfo: "text"};
}

function drawFrontier(grid, place, parts) {
  const scenario = offset(grid, grid.dims, place);
  const [start, end] = grid.ends.slice(scenario, scenario + 2);
  const indices = Array.from({length: end - start}, (_, i) => start + i);
  const length = name => grid.axes[name].values.length;
  const [weight] = [...grid.weights].sort((a, b) => length(b) - length(a));
  const optima = [optimaTrace(grid, [place], "best policy", STAR)];
  if (weight) {
    optima.unshift(optimaTrace(grid, placesAlong(grid, weight, place), "best, by " + weight,
                               {symbol: "circle-open", size: 11, color: "black"}));
  }
  const [xaxis, yaxis] = ["x", "y"].map((side, i) => {
    const field = grid.points[grid.outputs[i]];
    return valueAxis(titleOf(grid.outputs[i], grid.meanings[i]),
                     spanOf(indices.map(index => field.values[index]), optima[0][side]));
  });
  show(parts.picture, [...frontierTraces(grid, indices), ...optima], {xaxis, yaxis});
  parts.remark.textContent = bestPolicyText(grid, place);
}

function exploreFrontiers(explorer) {
  const grid = readGrid(explorer);
  const parts = addParts(explorer);
  const place = startingPlace(grid);
  const redraw = () => drawFrontier(grid, place, parts);
  setAxisControls(parts.sliders, grid, Object.keys(grid.axes), place, redraw);
  redraw();
}
