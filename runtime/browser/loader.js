// Runs the Tya program in the WebAssembly file beside this one.

const PROGRAM = "./app.wasm";
const PAGE_SIZE = 65536;

// options.output and options.error each get, as one string, what a run printed
// to standard output and to standard error.
export async function instantiateTya(options = {}) {
  const module = await WebAssembly.compile(await fetchProgram());
  let instance = await WebAssembly.instantiate(module);
  let used = false;

  function run(args = []) {
    // A program changes its memory for good, so each run has an instance of its own.
    if (used) instance = new WebAssembly.Instance(module);
    used = true;
    const tya = instance.exports;
    const words = ["app", ...args];
    tya.tya_output_reset();
    try {
      return tya.main(words.length, placeWords(tya.memory, words));
    } finally {
      deliver(options.output ?? console.log, tya.memory, tya.tya_output_ptr(), tya.tya_output_len());
      deliver(options.error ?? console.error, tya.memory, tya.tya_error_ptr(), tya.tya_error_len());
    }
  }

  return {
    get instance() {
      return instance;
    },
    run,
  };
}

async function fetchProgram() {
  const url = new URL(PROGRAM, import.meta.url);
  if (url.protocol === "file:" && globalThis.process?.versions?.node) {
    return (await import("node:fs/promises")).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot fetch ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

// Writes a C argv into new pages, which are zeroed, and returns its address.
function placeWords(memory, words) {
  const encoded = words.map((word) => new TextEncoder().encode(`${word}\0`));
  const tableSize = 4 * (words.length + 1);
  const size = encoded.reduce((sum, word) => sum + word.length, tableSize);
  const table = memory.grow(Math.ceil(size / PAGE_SIZE)) * PAGE_SIZE;
  let next = table + tableSize;
  encoded.forEach((word, index) => {
    new DataView(memory.buffer).setUint32(table + 4 * index, next, true);
    new Uint8Array(memory.buffer).set(word, next);
    next += word.length;
  });
  return table;
}

function deliver(receiver, memory, address, length) {
  if (length === 0) return;
  const bytes = new Uint8Array(memory.buffer, address >>> 0, length);
  receiver(new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes));
}
