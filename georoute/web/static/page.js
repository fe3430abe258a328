/* What the tabs share: the map, the settings, the edits to the roads and the address bar. */

import { JobTab } from "./job_tab.js";
import { carriedOver, switchLanguage } from "./language.js";
import { Roads, button } from "./roads.js";
import { RouteTab } from "./route_tab.js";
import { address, ask } from "./server.js";
import { Trip } from "./trip.js";

const { Board, element, tr } = georoute;
const byId = (id) => document.getElementById(id);
const facts = JSON.parse(byId("facts").textContent);
georoute.learn(facts.words);

const form = byId("trip"), trip = new Trip(location.search, facts.date), located = new Map();
const map = L.map("map", { zoomSnap: 0.25, minZoom: 3, maxZoom: 19 });
const board = new Board(map, facts.schematic);
const page = { facts, form, trip, map, update, draw, locate, textOf };
page.roads = new Roads(board, { ...page, categories: facts.legend.slice(0, 5).map((key) => key.text) });

const tabs = {
  route: new RouteTab(page),
  harvest: new JobTab(page, "harvest", { command: "plan", needs: ["fields", "elevators"], place: "elevators", answerTitle: tr("The hauls") }),
  rounds: new JobTab(page, "rounds", { command: "rounds", needs: ["stops"], place: "depot", answerTitle: tr("The rounds") }),
};
const names = Object.keys(tabs), updatedFor = new Map();
let shown = null;

function textOf(at) {
  const text = `${at.lat.toFixed(5)},${at.wrap().lng.toFixed(5)}`;
  located.set(text, at);
  return text;
}

async function locate(text) {
  if (text && !located.has(text)) {
    const at = await ask("page/point", { text }, Symbol()).catch(() => null);
    if (at) located.set(text, at);
  }
  return located.get(text);
}

/* Only the tab in view may draw. `view` is a box to fit, or true for all but stray points. */
function draw(tab, layers, legend, view) {
  if (tab !== tabs[shown]) return;
  map.invalidateSize({ pan: false });
  board.keys = legend;
  board.setLayers(layers);
  const inFocus = [...board.shown].filter(([, layer]) => !layer.isStray).map(([group]) => group);
  if (view === true && inFocus.length) board.fit(L.featureGroup(inFocus).getBounds(), 14);
  else if (Array.isArray(view)) board.fit(view);
}

/* Something that the tabs share has changed. A tab that is out of view catches up when it is shown. */
function update() {
  const params = trip.params(), lang = new URLSearchParams(location.search).get("lang");
  const conditions = String(shown === "route" ? params : trip.settingParams());
  if (lang) params.set("lang", lang);
  history.replaceState(null, "", `${location.pathname}${params.size ? `?${params}` : ""}${shown === "route" ? "" : `#${shown}`}`);
  showSettings();
  showEdits();
  page.roads.load();
  if (shown === "route" || updatedFor.get(shown) !== conditions) tabs[shown].update();
  updatedFor.set(shown, conditions);
}

function show(name) {
  tabs[shown]?.leave();
  map.closePopup();
  shown = document.querySelector(".desk").dataset.tab = name;
  for (const part of document.querySelectorAll("[data-on]")) part.hidden = !part.dataset.on.includes(name);
  for (const own of names) Object.assign(byId(`tab-${own}`), { ariaSelected: own === name, tabIndex: own === name ? 0 : -1 });
  byId("side").setAttribute("aria-labelledby", `tab-${name}`);
  tabs[name].enter();
  update();
}

function showSettings() {
  const vehicle = form.elements.vehicle.value;
  const load = vehicle === facts.vehicle ? facts.load : facts.vehicles[vehicle]?.payload_t;
  form.elements.load.placeholder = load?.toLocaleString(document.documentElement.lang) ?? "";
  for (const box of form.querySelectorAll("[name=also]")) box.parentElement.hidden = box.value === vehicle;
}

function showEdits() {
  byId("edits").hidden = !trip.edits.length;
  byId("local").href = address("api/local.toml", trip.editParams());
  byId("edits").querySelector("ul").replaceChildren(...trip.edits.map((edit, index) => {
    const [way, category] = edit.value.split(":");
    const item = element("li", "", {
      close: tr("Way {way} is closed.", { way }),
      open: tr("Way {way} is open to us.", { way }),
      category: tr("Way {way} is category {category}.", { way, category }),
    }[edit.kind]);
    item.append(button(tr("Undo"), () => {
      trip.edits.splice(index, 1);
      update();
    }));
    return item;
  }));
}

function actAt(at, byKeyboard) {
  if (!facts.schematic) tabs[shown].actAt(at, byKeyboard); // An edge table's points are typed.
}

map.on("click", (event) => actAt(event.latlng));
map.on("contextmenu", (event) => shown === "route" && page.roads.inspect(event.latlng));
byId("map").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target !== byId("map")) return;
  event.preventDefault();
  actAt(map.getCenter(), true);
});
new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(byId("map"));
// Leaflet focuses the map on a click too, and the cross-hair is only for the keyboard.
addEventListener("keydown", () => byId("map").classList.add("by-keyboard"), true);
addEventListener("pointerdown", () => byId("map").classList.remove("by-keyboard"), true);

for (const [index, name] of names.entries()) {
  byId(`tab-${name}`).addEventListener("click", () => show(name));
  byId(`tab-${name}`).addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!step) return;
    show(names.at((index + step) % names.length));
    byId(`tab-${shown}`).focus();
  });
}
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", async ({ target }) => {
  if (!target.list) return;
  const found = await ask("page/names", { like: target.value }).catch(() => []);
  if (found) byId("names").replaceChildren(...found.map((name) => new Option(name)));
});
byId("settings").addEventListener("change", ({ target }) => {
  trip.settings[target.name] = target.type === "checkbox" ? String(target.checked) : target.value.trim();
  // A load that suited one vehicle may be over the next one's payload.
  if (target.name === "vehicle") trip.settings.load = form.elements.load.value = "";
  update();
});
byId("language").addEventListener("change", ({ target }) =>
  switchLanguage(target.value, facts.cookie, { harvest: tabs.harvest.state, rounds: tabs.rounds.state }));

// Left to itself, a browser would leave the page to show a file that is dropped on it.
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const slot = event.target.closest?.(".slot"), files = [...event.dataTransfer.files];
    for (const each of document.querySelectorAll(".slot")) each.classList.toggle("over", type === "dragover" && each === slot);
    if (type !== "drop" || !files.length) return;
    if (shown === "route") show("harvest");
    if (slot) tabs[shown].slots[slot.dataset.slot].take(files);
    else tabs[shown].drop(files);
  });
}

for (const [name, value] of Object.entries(trip.settings).filter(([, value]) => value)) {
  if (name === "wet") form.elements.wet.checked = ["true", "1", "yes", "on"].includes(value.toLowerCase());
  else form.elements[name].value = value;
}
board.fit(facts.view);
show(names.find((name) => location.hash === `#${name}`) ?? "route");
for (const [name, state] of Object.entries((await carriedOver()) ?? {})) tabs[name].restore(state);
