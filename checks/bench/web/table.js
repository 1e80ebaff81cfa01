// The table of table/app.tova by hand, and the timing of both. A step's time includes the layout that it causes.
const body = document.querySelector("#by-hand tbody");
let rows = [];
let selected = null;

function rowOf({ id, label }) {
  const [element, first, second, link] = ["tr", "td", "td", "a"].map((tag) => document.createElement(tag));
  first.className = "id";
  first.textContent = id;
  link.textContent = label;
  link.addEventListener("click", () => {
    selected?.classList.remove("selected");
    (selected = element).classList.add("selected");
  });
  second.appendChild(link);
  element.appendChild(first);
  element.appendChild(second);
  return { label, link, element: body.appendChild(element) };
}

const byHand = {
  create: (data) => (rows = data.map(rowOf)),
  update() {
    for (let i = 0; i < rows.length; i += 10) rows[i].link.firstChild.data = rows[i].label += "!";
  },
  swap() {
    const after = rows[998].element.nextSibling;
    body.insertBefore(rows[998].element, rows[1].element);
    body.insertBefore(rows[1].element, after);
    [rows[1], rows[998]] = [rows[998], rows[1]];
  },
  clear: () => body.replaceChildren(),
};

/** The least milliseconds of each step, for the compiled table and then the hand-written one. */
function race() {
  const least = { create: [Infinity, Infinity], update: [Infinity, Infinity], swap: [Infinity, Infinity] };
  for (let round = 0; round < 15; round++) {
    const data = Array.from({ length: 1000 }, (_, i) => ({ id: round * 1000 + i, label: `Row ${i} of round ${round}` }));
    const shown = [window.compiled, byHand].map((table, side) => {
      for (const step in least) {
        document.body.getBoundingClientRect();
        const start = performance.now();
        table[step](data);
        document.body.getBoundingClientRect();
        least[step][side] = Math.min(least[step][side], performance.now() - start);
      }
      const html = document.querySelectorAll("tbody")[side].innerHTML;
      table.clear();
      return html;
    });
    if (shown[0] !== shown[1] || shown[0] === "") throw new Error("The two tables differ");
  }
  return least;
}

document.title = JSON.stringify(race());
