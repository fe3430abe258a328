/* Carries the files in hand over a reload, such as the language switch makes.
   They stay in this browser tab's own storage, which goes when the tab is closed. */

const KEY = "georoute";

export function toBase64(bytes) {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

export function fromBase64(text) {
  return Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
}

/* Call `stateNow` as the page is left, and give what it gave the last time. */
export function carryOver(stateNow) {
  addEventListener("pagehide", () => {
    try {
      sessionStorage.setItem(KEY, JSON.stringify(stateNow()));
    } catch {
      sessionStorage.removeItem(KEY); // There is room for about 3 MB of files.
    }
  });
  try {
    return JSON.parse(sessionStorage.getItem(KEY)) ?? {};
  } catch {
    return {};
  }
}
