class Dice {
  state = 1;
  fraction() { return this.roll(10000) / 10000; }
  roll(sides) {
    this.state = (Math.imul(this.state, 1103515245) + 12345) & 2147483647;
    return (this.state >> 8) % sides;
  }
}
class Figure {
  constructor(number) { this.number = number; }
  inputs() { return []; }
  value() { return this.number; }
}
class Reference {
  constructor(name) { this.name = name; }
  inputs() { return [this.name]; }
  value(sheet) { return sheet.valueOfCell(this.name); }
}
const ACTIONS = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "|": (a, b) => Math.max(a, b), "&": (a, b) => Math.min(a, b) };
class Operator {
  constructor(sign, left, right) { this.action = ACTIONS[sign]; this.left = left; this.right = right; }
  inputs() {
    const names = this.left.inputs();
    for (const name of this.right.inputs()) names.push(name);
    return names;
  }
  value(sheet) { return this.action(this.left.value(sheet), this.right.value(sheet)); }
}
class Reader {
  constructor(text) { this.at = 0; this.text = text; }
  formula() {
    let left = this.term();
    while (this.at < this.text.length && this.text[this.at] !== ")") left = new Operator(this.take(), left, this.term());
    return left;
  }
  take() { return this.text[this.at++]; }
  term() {
    const text = this.text, start = this.at, first = this.take();
    if (first === "(") {
      const inner = this.formula();
      this.take();
      return inner;
    }
    while (this.at < text.length && ((text[this.at] >= "0" && text[this.at] <= "9") || text[this.at] === ".")) this.take();
    return first >= "A" && first <= "Z" ? new Reference(text.slice(start, this.at)) : new Figure(Number(text.slice(start, this.at)));
  }
}
class Sheet {
  cells = new Map();
  enter(name, text) {
    const cell = this.cellAt(name);
    cell.formula = new Reader(text).formula();
    for (const input of cell.formula.inputs()) this.cellAt(input).readers.add(name);
    const stale = [cell];
    for (let head = 0; head < stale.length; head++) {
      const next = stale[head];
      if (next.value === null) continue;
      next.value = null;
      for (const reader of next.readers) stale.push(this.cells.get(reader));
    }
  }
  valueOfCell(name) {
    const cell = this.cells.get(name);
    return (cell.value ??= cell.formula.value(this));
  }
  cellAt(name) {
    if (!this.cells.has(name)) this.cells.set(name, { readers: new Set(), formula: null, value: null });
    return this.cells.get(name);
  }
}
const dice = new Dice(), columns = ["A", "B", "C", "D", "E", "F", "G", "H"], sheet = new Sheet();
const above = (row) => `${columns[dice.roll(8)]}${row - 1}`;
const formulaFor = (row) =>
  row === 0 ? `${dice.roll(90)}.5` : `((${above(row)}+${above(row)})*0.5|${above(row)}-${dice.roll(9)}.25)&${50 + dice.roll(40)}`;
for (let row = 0; row < 40; row++) for (const column of columns) sheet.enter(`${column}${row}`, formulaFor(row));
let checksum = 0;
for (let edit = 0; edit < Number(process.argv[2]); edit++) {
  const changed = dice.roll(40);
  sheet.enter(`${columns[dice.roll(8)]}${changed}`, formulaFor(changed));
  const total = columns.reduce((sum, column) => sum + sheet.valueOfCell(`${column}39`), 0);
  checksum = (checksum * 31 + Math.floor(Math.abs(total))) % 1000003;
}
console.log(checksum);
