/* Files that are dropped on the page: on a box, or beside the boxes, where their place is guessed. */

const ELEVATOR_WORDS = /elevator|silo|buyer|store|элеват|елеват|(?<![а-я])ток[аи]?(?![а-я])|склад|хпп|lager/i;
const TABLE = /\.(xlsx|xlsm|xls|ods|csv|tsv|txt)$/i;

/* Left to itself, a browser would leave the page to show a file that is dropped on it. */
export function onDrop(take) {
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      const box = event.target.closest?.(".slot"), files = [...event.dataTransfer.files];
      for (const each of document.querySelectorAll(".slot")) each.classList.toggle("over", type === "dragover" && each === box);
      if (type === "drop" && files.length) take(files, box?.dataset.slot);
    });
  }
}

/* One list for each table or layer. A Shapefile's files stay together. */
export function grouped(files) {
  const keyOf = (file) => (TABLE.test(file.name) ? file.name : file.name.split(".")[0]);
  return [...new Set(files.map(keyOf))].map((key) => files.filter((file) => keyOf(file) === key));
}

/* Pairs of a slot and its files, or null unless that is plain: a wrong guess would make a wrong plan. */
export function sortIntoSlots(files, { fields, elevators, boundaries, stops }) {
  const groups = grouped(files);
  if (stops) return groups.length === 1 ? [[stops, files]] : null;

  const placed = new Map(), nameIn = (slot) => (placed.get(slot) ?? slot.files)[0]?.name;
  const isLayer = ([first]) => !TABLE.test(first.name);
  function slotFor(group) {
    const { name } = group[0], mended = [fields, elevators, boundaries].find((slot) => nameIn(slot) === name);
    if (mended) return mended;
    if (ELEVATOR_WORDS.test(name)) return elevators;
    if (!nameIn(fields)) return fields;
    return isLayer(group) && TABLE.test(nameIn(fields)) && !nameIn(boundaries) ? boundaries : null;
  }
  for (const group of groups.sort((a, b) => isLayer(a) - isLayer(b))) {
    const slot = slotFor(group);
    if (!slot || placed.has(slot)) return null;
    placed.set(slot, group);
  }
  return [...placed];
}
