/* The questions that the page asks the server. */

const { tr } = georoute;
const lang = document.documentElement.lang;
const pending = {};
const silence = () => new Error(tr("The server does not answer. Is georoute serve still running?"));

/* An address on the server, for an answer in the page's language. */
export function address(path, params = []) {
  return `${path}?${new URLSearchParams([...new URLSearchParams(params), ["lang", lang]])}`;
}

/* A newer question on the same path silences an older one, which gives undefined. */
export async function ask(path, params, channel = path) {
  pending[channel]?.abort();
  const { signal } = (pending[channel] = new AbortController());
  let response, body;
  try {
    response = await fetch(address(path, params), { signal });
    body = await response.json();
  } catch {
    if (signal.aborted) return undefined;
    throw silence();
  }
  if (!response.ok) throw new Error(body.detail);
  return body;
}

export function forget(channel) {
  pending[channel]?.abort();
}

/* Send files, and yield each event of the job. Aborting ends it in silence, on the server too. */
export async function* send(path, body, signal) {
  try {
    for await (const event of events(await fetch(address(path), { method: "POST", body, signal }))) {
      if (event.event === "end") return;
      yield event;
    }
  } catch {
    if (signal.aborted) return;
  }
  yield { event: "error", detail: silence().message };
}

async function* events(response) {
  if (!response.ok) {
    yield { event: "error", detail: (await response.json()).detail };
    return yield { event: "end" };
  }
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk; !(chunk = await reader.read()).done; ) {
    const lines = chunk.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}
