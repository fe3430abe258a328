/* The Harvest and Rounds tabs: files are read and shown, and then a job makes the answer. */

import { Dock } from "./dock.js";
import { ask, send } from "./server.js";
import { Slot } from "./slot.js";

const { tr } = georoute;
const ELEVATOR_WORDS = /elevator|silo|buyer|store|элеват|елеват|ток[аи]?(?![а-я])|склад|хпп|lager/i;

export class JobTab {
  /* `needs` are the slots that must be filled, and `place` is the name of the box for one point. */
  constructor(page, name, { command, needs, place, answerTitle }) {
    Object.assign(this, { page, command, needs, answerTitle, answer: null, job: null, reading: null });
    const own = (selector) => [...document.querySelectorAll(`[data-on="${name}"]${selector}`)];
    this.find = (selector) => own(` ${selector}`)[0];
    this.options = own(" [name]");
    this.place = this.options.find((input) => input.name === place);
    this.slots = Object.fromEntries(own(" .slot").map((root) => [root.dataset.slot, new Slot(root, this)]));
    this.dock = new Dock(own(".dock")[0], [...Object.keys(this.slots), "answer"]);
    this.errorBox = own(" > .error")[0];
    this.links = own(" [data-file]");

    this.find(".run").addEventListener("click", () => this.run());
    this.find(".cancel").addEventListener("click", () => this.job?.abort());
    this.find(".sample")?.addEventListener("click", () => this.trySample());
    for (const input of this.options) {
      input.addEventListener("change", () => (input.name === "yield" ? this.filesChanged() : this.update()));
    }
    const { root } = this.dock;
    root.addEventListener("change", ({ target }) => this.slots[target.closest(".pane").dataset.pane]?.choose(target));
    root.addEventListener("click", ({ target }) => this.pickRow(target));
    root.addEventListener("keydown", ({ target, key }) => key === "Enter" && target.matches("tr") && this.pickRow(target));
  }

  enter() {
    ask("page/warm-up").catch(() => {});
    this.draw({ fit: true });
  }

  leave() {}

  /* A setting has changed. An answer is never left standing beside settings that it is not for. */
  update() {
    if (this.wasCutShort) this.filesChanged();
    else if (this.wantsAnswer) this.run({ quietly: true });
    else this.draw();
  }

  actAt(at) {
    if (this.answer || this.slots[this.place.name]?.files.length) return;
    this.place.value = this.page.textOf(at);
    this.update();
  }

  get state() {
    const slots = Object.values(this.slots).map((slot) => slot.state);
    const options = this.options.map(({ value, checked }) => ({ value, checked }));
    return { slots, options, wantsAnswer: this.wantsAnswer, isSample: this.isSample };
  }

  async restore({ slots, options, wantsAnswer, isSample }) {
    this.isSample = isSample;
    Object.values(this.slots).forEach((slot, index) => slot.restore(slots[index]));
    this.options.forEach((input, index) => Object.assign(input, options[index]));
    await this.filesChanged(Object.values(this.slots)[0]);
    if (wantsAnswer) this.run();
  }

  /* Files that were dropped beside the slots. Those of one name, as a Shapefile's, stay together. */
  async drop(files) {
    if (this.isSample) {
      this.forgetTheSample();
      this.filesChanged();
    }
    const stem = (file) => file.name.split(".")[0];
    const groups = [...new Set(files.map(stem))].map((own) => files.filter((file) => stem(file) === own));
    const [main, other] = this.needs.map((name) => this.slots[name]);
    const isForOther = (group) => ELEVATOR_WORDS.test(group[0].name);
    if (groups.length > this.needs.length) return this.complain(tr("Drop each file on the box that it is for."));
    if (groups.length === 2) {
      if (isForOther(groups[0])) groups.reverse();
      return Promise.all([main.take(groups[0]), other.take(groups[1])]);
    }
    const mended = Object.values(this.slots).find((slot) => slot.files[0]?.name === files[0].name);
    const isSecond = other && (isForOther(files) || (main.files.length && !other.files.length));
    return (mended ?? (isSecond ? other : main)).take(files);
  }

  mayAdd(files, slot) {
    const others = Object.values(this.slots).filter((each) => each !== slot).flatMap((each) => each.files);
    const most = this.page.facts.largest_upload_mb;
    if ([...files, ...others].reduce((sum, file) => sum + file.size, 0) < most * 1e6) return true;
    this.complain(tr("The files are over {most} MB together. Keep only the sheets that are needed, or use the command line.", { most }));
    return false;
  }

  async trySample() {
    try {
      const farm = await ask("page/sample");
      if (!farm) return;
      const slots = Object.keys(this.slots).map((name) => ({
        files: farm.files[name] ? [new File([`\ufeff${farm.files[name].text}`], farm.files[name].name)] : [],
      }));
      this.samplePlace = farm[this.place.name] ?? "";
      const options = this.options.map((input) => (input === this.place ? { value: this.samplePlace } : {}));
      await this.restore({ slots, options, wantsAnswer: true, isSample: true });
    } catch (error) {
      this.complain(error.message);
    }
  }

  /* No part of it may slip into a plan for the user's own files. */
  forgetTheSample() {
    if (!this.isSample) return;
    this.isSample = false;
    for (const slot of Object.values(this.slots)) slot.restore({});
    if (this.place.value === this.samplePlace) this.place.value = "";
  }

  /* Read the files again. Changes that come meanwhile wait, and are then read together. */
  filesChanged(newSlot) {
    this.wantsAnswer = false;
    this.showAnswer(null);
    this.newSlot = newSlot ?? this.newSlot;
    this.isUnread = true;
    if (!this.reading) this.job?.abort();
    return (this.reading ??= this.readWhileChanged().finally(() => (this.reading = null)));
  }

  async readWhileChanged() {
    while (this.isUnread) {
      const { newSlot } = this, slots = Object.values(this.slots);
      Object.assign(this, { isUnread: false, newSlot: null });
      for (const slot of slots) if (!slot.files.length) this.dock.remove(slot.name);
      const hasFiles = slots.some((slot) => slot.files.length);
      this.find(".trial")?.toggleAttribute("hidden", hasFiles);
      this.find(".instead")?.toggleAttribute("hidden", this.slots[this.place.name]?.files.length > 0);
      this.complain("");
      const before = JSON.stringify(slots.map((slot) => slot.items.map((item) => item.at)));
      this.wasCutShort = hasFiles && !(await this.follow("read", (event) => this.isUnread || this.showFile(event)));
      // What was shown is of other files or other columns.
      for (const { name } of this.wasCutShort ? slots : []) this.showFile({ slot: name });
      if (newSlot && this.isUnread) this.newSlot ??= newSlot;
      else if (newSlot) this.dock.show((slots.find((slot) => !slot.isReady) ?? newSlot).name);
      await this.draw({ fit: before !== JSON.stringify(slots.map((slot) => slot.items.map((item) => item.at))) });
    }
  }

  showFile(event) {
    const slot = this.slots[event.slot];
    slot.show(event);
    this.dock.set(slot.name, slot.title, event.table);
  }

  /* `quietly` leaves the page and the map where the reader has put them. */
  async run({ quietly = false } = {}) {
    await (this.wasCutShort ? this.filesChanged() : this.reading);
    if (this.wasCutShort) return;
    this.job?.abort();
    this.showAnswer(null);
    const problem = this.whatIsLacking();
    this.complain(problem);
    this.wantsAnswer = !problem;
    if (problem) return this.draw();
    const isWhole = await this.follow("answer", (event) => {
      if (event.event === "file") return this.offer(event);
      this.showAnswer(event);
      this.draw({ fit: !quietly });
      if (!quietly) this.find(".headline-box").scrollIntoView({ block: "start" });
    });
    if (isWhole || this.job) return;
    // It was cancelled or it failed, so the button must be there to start it again.
    this.find(".run").hidden = false;
    if (!this.answer) this.draw();
  }

  whatIsLacking() {
    const isGiven = (name) => this.slots[name].files.length || (name === this.place.name && this.place.value.trim());
    const empty = this.needs.find((name) => !isGiven(name));
    if (empty) return tr("First add a file: {title}.", { title: this.slots[empty].title });
    if (!this.slots[this.place.name] && !this.place.value.trim()) return tr("First say where the depot is: type a place, or click the map.");
    const unready = Object.values(this.slots).find((slot) => !slot.isReady);
    if (unready) this.dock.show(unready.name);
    return unready ? tr("First settle what is red under the file: {title}.", { title: unready.title }) : "";
  }

  /* Run one step on the server, with its progress. Give whether it came to its end. */
  async follow(step, take) {
    const job = (this.job = new AbortController()), box = this.find(".progress");
    const show = ({ task, share }) => {
      box.querySelector("span").textContent = `${task}…`;
      if (share) box.querySelector("progress").value = share;
      else box.querySelector("progress").removeAttribute("value");
    };
    let hasFailed = false;
    show({ task: tr("Sending the files") });
    box.hidden = false;
    for await (const event of send(`page/${this.command}/${step}`, this.body(), job.signal)) {
      if (job.signal.aborted) break;
      hasFailed ||= event.event === "error";
      if (event.event === "progress") show(event);
      else if (event.event === "error") this.complain(event.detail);
      else if (event.event !== "begun") take(event);
    }
    if (this.job === job) {
      this.job = null;
      box.hidden = true;
    }
    return !hasFailed && !job.signal.aborted;
  }

  body() {
    const body = new FormData(), corrections = {}, { trip } = this.page;
    for (const [name, value] of trip.dated(trip.settingParams())) if (name !== "vehicle") body.append(name, value);
    body.append("vehicle", this.page.form.elements.vehicle.value);
    for (const { name, value, checked } of this.options) {
      if (name === "also") checked && body.append("vehicle", value);
      else if (!this.slots[name]?.files.length) body.append(name, value);
    }
    for (const { name, files, choices, skips_bad_rows } of Object.values(this.slots)) {
      for (const file of files) body.append(name, file);
      corrections[name] = { choices, skips_bad_rows };
    }
    body.append("corrections", JSON.stringify(corrections));
    return body;
  }

  complain(text) {
    Object.assign(this.errorBox, { hidden: !text, textContent: text });
    if (text) this.errorBox.scrollIntoView({ block: "nearest" });
  }

  showAnswer(answer) {
    Object.assign(this, { answer, picked: null });
    // The server has escaped the text in these.
    this.find(".headline-box").innerHTML = answer?.headline ?? "";
    this.find(".answer").innerHTML = answer?.html ?? "";
    this.find(".downloads").hidden = !answer;
    this.find(".run").hidden = Boolean(answer);
    for (const link of this.links) {
      URL.revokeObjectURL(link.href);
      link.removeAttribute("href");
    }
    const pane = this.dock.set("answer", this.answerTitle, answer?.picks.length && answer.table);
    for (const cell of pane?.querySelectorAll("[data-pick]") ?? []) cell.parentElement.tabIndex = 0;
    if (pane) this.dock.show("answer");
  }

  offer({ kind, name, base64 }) {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    Object.assign(this.links.find((link) => link.dataset.file === kind), { href, download: name });
  }

  /* Show one haul or round alone. Picking it again shows them all. */
  pickRow(target) {
    const pick = target.closest("tr")?.querySelector("[data-pick]")?.dataset.pick;
    if (pick === undefined && !target.matches(".all")) return;
    this.picked = pick === this.picked ? null : (pick ?? null);
    for (const cell of this.dock.root.querySelectorAll("[data-pick]")) {
      cell.parentElement.classList.toggle("picked", cell.dataset.pick === this.picked);
    }
    this.dock.root.querySelector(".all").hidden = this.picked === null;
    this.draw({ fit: true });
    this.page.map.getContainer().scrollIntoView({ block: "nearest" });
  }

  async draw({ fit = false } = {}) {
    const at = this.slots[this.place.name]?.files.length ? null : await this.page.locate(this.place.value.trim());
    const { answer, picked } = this;
    if (answer && picked !== null) return this.page.draw(this, [{ ...answer.picks[picked], fixed: true }], [], fit);
    if (answer) return this.page.draw(this, answer.layers, answer.legend, fit && answer.view);
    const layers = Object.values(this.slots).map(({ title, items }) => ({ name: title, on: true, items }));
    const typed = { name: "", on: true, fixed: true, items: at ? [{ marker: "elevator", at, title: this.place.value }] : [] };
    const strays = { name: "", on: true, fixed: true, isStray: true, items: Object.values(this.slots).flatMap((slot) => slot.strays) };
    return this.page.draw(this, [...layers, typed, strays].filter((layer) => layer.items.length), [], fit);
  }
}
