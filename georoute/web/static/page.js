/* Keeps the form, the markers, the answer and the address bar in step with the trip. */

import { Roads, button } from "./roads.js";
import { Trip, ask, forget } from "./trip.js";

const { Board, element, icon } = georoute;
const byId = (id) => document.getElementById(id);
const facts = JSON.parse(byId("facts").textContent);
const form = byId("trip");
const trip = new Trip(location.search);

const map = L.map("map", { zoomSnap: 0.25, minZoom: 3, maxZoom: 19 });
const board = new Board(map, facts.schematic);
const textOf = (at) => `${at.lat.toFixed(5)},${at.wrap().lng.toFixed(5)}`;
const categories = facts.legend.slice(0, 5).map((key) => key.text);
const roads = new Roads(board, { trip, update, textOf, categories });
const markers = L.layerGroup().addTo(map);
const located = new Map();
const linkProfile = georoute.linkProfile(map, byId("answer"));

const signOf = (index) => (index === 0 ? "A" : index === trip.points.length - 1 ? "B" : String(index));
const labelOf = (index) => ({ A: "Start", B: "End" })[signOf(index)] ?? `Stop ${index}`;

function pointRow(index) {
  const row = element("div", "point"), input = element("input");
  input.placeholder = `${labelOf(index)}: a place, or lat,lon`;
  input.setAttribute("aria-label", labelOf(index));
  input.setAttribute("list", "names");
  input.addEventListener("input", async () => {
    const names = await ask("page/names", new URLSearchParams({ like: input.value })).catch(() => []);
    if (names) byId("names").replaceChildren(...names.map((name) => new Option(name)));
  });
  input.addEventListener("change", () => {
    trip.points[index] = input.value.trim();
    update({ fit: true });
  });
  row.append(element("span", "gr-marker", signOf(index)), input);
  if (index > 0 && index < trip.points.length - 1) {
    const remove = row.appendChild(button("✕", () => {
      trip.points.splice(index, 1);
      update();
      byId("add-stop").focus();
    }));
    remove.setAttribute("aria-label", `Remove stop ${index}`);
  }
  return row;
}

function showForm() {
  const rows = byId("points");
  // The rows are made anew only when their count changes, so that typing keeps its focus.
  if (rows.children.length !== trip.points.length) rows.replaceChildren(...trip.points.map((_, i) => pointRow(i)));
  rows.querySelectorAll("input").forEach((input, index) => (input.value = trip.points[index]));
  const vehicle = form.elements.vehicle.value;
  form.elements.load.placeholder = vehicle === facts.vehicle ? facts.load : facts.vehicles[vehicle]?.payload_t ?? "";
}

function showEdits() {
  byId("edits").hidden = !trip.edits.length;
  byId("local").href = `api/local.toml?${trip.editParams()}`;
  byId("edits").querySelector("ul").replaceChildren(...trip.edits.map((edit, index) => {
    const [way, category] = edit.value.split(":");
    const state = { close: "closed", open: "open to us", category: `category ${category}` }[edit.kind];
    const item = element("li", "", `Way ${way} is ${state}.`);
    item.append(button("Undo", () => {
      trip.edits.splice(index, 1);
      update();
    }));
    return item;
  }));
}

async function showMarkers() {
  const points = [...trip.points];
  const unknown = [...new Set(points)].filter((text) => text && !located.has(text));
  await Promise.all(unknown.map(async (text) => {
    const at = await ask("page/point", new URLSearchParams({ text }), Symbol()).catch(() => null);
    if (at) located.set(text, at);
  }));
  if (String(points) !== String(trip.points)) return;
  markers.clearLayers();
  points.forEach((text, index) => {
    if (!located.has(text)) return;
    const look = { icon: icon({ marker: "stop", sign: signOf(index) }), title: labelOf(index), zIndexOffset: 5000 };
    L.marker(located.get(text), { ...look, draggable: !facts.schematic })
      .on("dragend", (event) => place(index, event.target.getLatLng()))
      .addTo(markers);
  });
}

function place(index, at) {
  trip.points[index] = textOf(at);
  located.set(trip.points[index], at);
  update();
}

function showOutcome({ answer, error }) {
  byId("hint").hidden = Boolean(answer || error);
  byId("downloads").hidden = !answer;
  Object.assign(byId("error"), { hidden: !error, textContent: error ?? "" });
  byId("answer").innerHTML = answer?.html ?? ""; // The server has escaped the text in it.
  linkProfile();
  byId("answer").removeAttribute("aria-busy");
  // A click on the route must reach the road beneath, so its lines get no popups of their own.
  for (const item of answer?.layers.flatMap((layer) => layer.items) ?? []) if (item.lines) delete item.title;
  board.setLayers(answer?.layers ?? []);
}

async function update({ fit = false } = {}) {
  const params = trip.params();
  history.replaceState(null, "", params.size ? `?${params}` : location.pathname);
  byId("report").href = `api/route.html?${params}`;
  byId("gpx")?.setAttribute("href", `api/route.gpx?${params}`);
  showForm();
  showEdits();
  showMarkers();
  roads.load();
  if (!trip.isComplete) {
    forget("page/trip");
    return showOutcome({});
  }
  byId("answer").setAttribute("aria-busy", "true");
  try {
    const answer = await ask("page/trip", params);
    if (!answer) return;
    showOutcome({ answer });
    if (fit) board.fit(answer.view);
  } catch (error) {
    showOutcome({ error: error.message });
  }
}

function actAt(at, byKeyboard) {
  const empty = trip.points.indexOf("");
  if (facts.schematic) return; // An edge table's points are typed.
  if (empty >= 0) place(empty, at);
  else roads.inspect(at, byKeyboard);
}

map.on("click", (event) => actAt(event.latlng));
map.on("contextmenu", (event) => roads.inspect(event.latlng));
byId("map").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target !== byId("map")) return;
  event.preventDefault();
  actAt(map.getCenter(), true);
});
// Leaflet focuses the map on a click too, and the cross-hair is only for the keyboard.
addEventListener("keydown", () => byId("map").classList.add("by-keyboard"), true);
addEventListener("pointerdown", () => byId("map").classList.remove("by-keyboard"), true);
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("change", ({ target }) => {
  if (!target.name) return;
  trip.settings[target.name] = target.type === "checkbox" ? String(target.checked) : target.value.trim();
  // A load that suited one vehicle may be over the next one's payload.
  if (target.name === "vehicle") trip.settings.load = form.elements.load.value = "";
  update();
});
byId("add-stop").addEventListener("click", () => {
  trip.points.splice(-1, 0, "");
  showForm();
  showMarkers();
  byId("points").querySelectorAll("input")[trip.points.length - 2].focus();
});
byId("reverse").addEventListener("click", () => {
  trip.points.reverse();
  update();
});
byId("clear").addEventListener("click", () => {
  trip.points = ["", ""];
  update();
});

for (const [name, value] of Object.entries(trip.settings).filter(([, value]) => value)) {
  if (name === "wet") form.elements.wet.checked = ["true", "1", "yes", "on"].includes(value.toLowerCase());
  else form.elements[name].value = value;
}
board.keys = facts.legend;
board.fit(facts.view);
update({ fit: true });
