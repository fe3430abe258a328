/* The language switch. It reloads the page, so the files in hand are carried over in the browser. */

const KEY = "carried";

function inStore(use) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("georoute");
    opening.onupgradeneeded = () => opening.result.createObjectStore(KEY);
    opening.onerror = () => resolve();
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(KEY, "readwrite"), request = use(transaction.objectStore(KEY));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => resolve();
    };
  });
}

export async function switchLanguage(language, cookie, state) {
  await inStore((store) => store.put(state, KEY));
  sessionStorage.setItem(KEY, "yes");
  document.cookie = `${cookie}=${language}; max-age=${365 * 86400}; samesite=lax`;
  const here = new URL(location);
  here.searchParams.delete("lang");
  history.replaceState(null, "", here);
  location.reload();
}

/* What was carried over, if the switch caused this load. It is then deleted. */
export async function carriedOver() {
  if (!sessionStorage.getItem(KEY)) return undefined;
  sessionStorage.removeItem(KEY);
  return inStore((store) => {
    const request = store.get(KEY);
    store.clear();
    return request;
  });
}
