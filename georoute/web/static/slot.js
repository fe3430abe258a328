/* A place for one file: what was dropped there, and what the user has said of its columns. */

export class Slot {
  /* `tab.filesChanged(slot)` is called whenever the file must be read again. */
  constructor(root, tab) {
    Object.assign(this, { root, tab, name: root.dataset.slot, title: root.dataset.title });
    this.card = root.querySelector(".card");
    this.restore({});
    const input = root.querySelector("input[type=file]");
    input.addEventListener("change", async (event) => {
      event.stopPropagation();
      if (input.files.length) await this.take([...input.files]);
      input.value = "";
    });
    root.querySelector(".remove").addEventListener("click", () => this.take([]));
    this.card.addEventListener("change", (event) => {
      event.stopPropagation();
      this.skips_bad_rows = event.target.checked;
      tab.filesChanged();
    });
    this.card.addEventListener("click", ({ target }) => target.matches(".show") && tab.dock.reveal(this.name));
  }

  get state() {
    const { files, choices, skips_bad_rows } = this;
    return { files, choices, skips_bad_rows };
  }

  restore(state) {
    Object.assign(this, { files: [], choices: [], skips_bad_rows: false }, state, { items: [], strays: [], isReady: true });
    const [first] = this.files, link = this.root.querySelector(".file-name");
    this.root.querySelector(".drop").hidden = Boolean(first);
    this.root.querySelector(".held").hidden = !first;
    this.card.replaceChildren();
    link.textContent = this.files.map((file) => file.name).join(", ");
    URL.revokeObjectURL(link.href);
    if (!first) return;
    Object.assign(link, { href: URL.createObjectURL(first), download: first.name });
    this.root.closest("details")?.setAttribute("open", "");
  }

  async take(given) {
    if (!this.tab.mayAdd(given, this)) return;
    let files;
    try {
      // A browser cannot read a picked file again once Excel has saved it, so this keeps a copy.
      files = await Promise.all(given.map(async (file) => new File([await file.arrayBuffer()], file.name)));
    } catch {
      return this.tab.complain(georoute.tr("That cannot be read. If it is a folder, zip it, or drop the files in it."));
    }
    this.tab.forgetTheSample();
    // A file that is mended and dropped again keeps what was said of its columns.
    const isMended = files[0] && files[0].name === this.files[0]?.name;
    this.restore({ files, choices: isMended ? this.choices : [] });
    this.tab.filesChanged(this);
  }

  /* A meaning belongs to one column, unless there is a column for each crop. */
  choose(menu) {
    const [meaning, unit] = menu.value.split("|"), position = Number(menu.dataset.position);
    const isRival = (old) => meaning && old.meaning === meaning && !("ofOneCrop" in menu.dataset);
    this.choices = this.choices.filter((old) => old.position !== position && !isRival(old));
    this.choices.push({ position, header: menu.dataset.header, meaning, unit });
    this.tab.filesChanged();
  }

  show({ card = "", items = [], strays = [], is_ready: isReady = true }) {
    const hadFocus = this.card.contains(document.activeElement);
    Object.assign(this, { items, strays, isReady });
    this.card.innerHTML = card; // The server has escaped the text in it.
    if (hadFocus) this.card.querySelector(".skip")?.focus();
  }
}
