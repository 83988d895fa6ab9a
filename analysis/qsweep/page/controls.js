/* Menus and sliders. Text reaches the page through textContent alone. */

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addParts(explorer) {
  const controls = add(explorer, "div", {className: "controls"});
  const view = add(explorer, "div");
  return {menus: add(controls, "div"), sliders: add(controls, "div"),
          picture: add(view, "div", {className: "picture"}),
          remark: add(view, "p", {className: "remark"})};
}

function addMenu(parent, name, texts, selected, onChange) {
  const menu = add(add(parent, "label", {textContent: name}), "select", {name});
  texts.forEach(text => add(menu, "option", {textContent: text}));
  menu.selectedIndex = selected;
  menu.addEventListener("change", () => onChange(menu.selectedIndex));
}

function addSlider(parent, name, axis, selected, onChange) {
  const label = add(parent, "label", {textContent: name, title: axis.meaning});
  const shown = add(label, "span", {textContent: axis.texts[selected]});
  const slider = add(label, "input", {type: "range", name, min: 0, max: axis.order.length - 1,
                                      value: axis.order.indexOf(selected)});
  slider.disabled = axis.order.length === 1;
  slider.addEventListener("input", () => {
    shown.textContent = axis.texts[axis.order[slider.value]];
    onChange(axis.order[slider.value]);
  });
}

/* A menu for each axis of labels, and a slider for each of numbers; they move `place`. */
function setAxisControls(parent, grid, names, place, redraw) {
  parent.replaceChildren();
  for (const name of names) {
    const axis = grid.axes[name];
    const move = index => {
      place[name] = index;
      redraw();
    };
    if (axis.labelled) {
      addMenu(parent, name, axis.texts, place[name], move);
    } else {
      addSlider(parent, name, axis, place[name], move);
    }
  }
}
