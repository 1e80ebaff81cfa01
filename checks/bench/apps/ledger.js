class Dice {
  state = 1;
  fraction() { return this.roll(10000) / 10000; }
  roll(sides) {
    this.state = (Math.imul(this.state, 1103515245) + 12345) & 2147483647;
    return (this.state >> 8) % sides;
  }
}
const ascending = (a, b) => a - b;
class Query {
  constructor(rows) { this.rows = rows; }
  groups(keyOf) {
    const found = new Map();
    for (const row of this.rows) {
      const key = keyOf(row);
      if (!found.has(key)) found.set(key, []);
      found.get(key).push(row);
    }
    return found;
  }
  total(measure) { return this.rows.reduce((sum, row) => sum + measure(row), 0); }
  where(test) { return new Query(this.rows.filter(test)); }
}
class Spread {
  constructor(amounts) {
    const average = amounts.reduce((sum, amount) => sum + amount, 0) / amounts.length;
    const squares = amounts.map((amount) => (amount - average) * (amount - average));
    this.mean = average;
    this.deviation = Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / amounts.length);
    this.median = amounts.toSorted(ascending)[amounts.length >> 1];
  }
  odd(amount) { return Math.abs(amount - this.mean) > 1.5 * this.deviation; }
}
function score(payments, from) {
  const recent = new Query(payments).where((row) => row.day >= from && row.day < from + 120);
  const flagged = new Set(), medians = [], early = [];
  for (const rows of recent.groups((row) => row.topic).values()) {
    const spread = new Spread(rows.map((row) => row.amount));
    medians.push(spread.median);
    for (const payer of rows.filter((row) => spread.odd(row.amount)).map((row) => row.payer)) flagged.add(payer);
  }
  const urgent = recent.where((row) => row.tags.some((tag) => tag === "urgent") && flagged.has(row.payer));
  const fees = urgent.total((row) => Math.max(0.5, row.amount * 0.02));
  for (const row of payments) if (row.day === from && early.push(row.amount) === 10) break;
  return Math.floor(fees + medians.toSorted(ascending).at(-1)) + flagged.size + early.length;
}
const dice = new Dice();
const topics = ["rent", "food", "travel", "books", "health", "garden", "music", "tools"];
const labels = [[], ["card"], ["card", "urgent"], ["cash", "abroad", "urgent"], ["cash"]];
const payments = [];
while (payments.length < 20000) {
  const amount = 5 + 200 * dice.fraction() * dice.fraction();
  payments.push({ payer: `payer ${dice.roll(3000)}`, topic: topics[dice.roll(8)], day: dice.roll(365), amount, tags: labels[dice.roll(5)] });
}
let checksum = 0;
for (let round = 0; round < Number(process.argv[2]); round++) checksum = (checksum * 31 + score(payments, round % 240)) % 1000003;
console.log(checksum);
