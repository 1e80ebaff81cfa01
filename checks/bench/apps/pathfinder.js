class Dice {
  state = 1;
  fraction() { return this.roll(10000) / 10000; }
  roll(sides) {
    this.state = (Math.imul(this.state, 1103515245) + 12345) & 2147483647;
    return (this.state >> 8) % sides;
  }
}
class PriorityQueue {
  heap = [];
  arrivals = 0;
  get empty() { return this.heap.length === 0; }
  before(a, b) { return a.priority === b.priority ? a.arrival < b.arrival : a.priority < b.priority; }
  push(value, priority) {
    const heap = this.heap, entry = { priority, arrival: ++this.arrivals, value };
    let at = heap.length;
    heap.push(entry);
    for (; at > 0 && this.before(entry, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = entry;
  }
  pop() {
    const heap = this.heap, first = heap[0], last = heap.pop();
    if (heap.length === 0) return first.value;
    let at = 0;
    while (2 * at + 1 < heap.length) {
      let child = 2 * at + 1;
      if (child + 1 < heap.length && this.before(heap[child + 1], heap[child])) child++;
      if (!this.before(heap[child], last)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return first.value;
  }
}
class Cell {
  constructor(x, y) { this.x = x; this.y = y; }
}
class Trail {
  constructor(cell, cost) { this.cell = cell; this.cost = cost; }
}
const STEPS = [[1, 0], [0, 1], [-1, 0], [0, -1]];
class Terrain {
  constructor(size, dice) {
    this.size = size;
    this.costs = [];
    while (this.costs.length < size * size) this.costs.push(dice.roll(6) === 0 ? 0 : 1 + 2 * dice.fraction());
  }
  cost(cell) { return this.costs[this.key(cell)]; }
  key(cell) { return cell.y * this.size + cell.x; }
  neighbours(cell) { return STEPS.map((step) => new Cell(cell.x + step[0], cell.y + step[1])).filter((next) => this.open(next)); }
  open(cell) { return cell.x >= 0 && cell.y >= 0 && cell.x < this.size && cell.y < this.size && this.cost(cell) > 0; }
}
class Planner {
  constructor(terrain, estimate) { this.terrain = terrain; this.estimate = estimate; }
  cheapest(start, goal) {
    const terrain = this.terrain, frontier = new PriorityQueue(), settled = new Set();
    frontier.push(new Trail(start, 0), 0);
    while (!frontier.empty) {
      const trail = frontier.pop();
      if (trail.cell.x === goal.x && trail.cell.y === goal.y) return trail.cost;
      if (settled.has(terrain.key(trail.cell))) continue;
      settled.add(terrain.key(trail.cell));
      for (const next of terrain.neighbours(trail.cell)) {
        if (settled.has(terrain.key(next))) continue;
        const cost = trail.cost + terrain.cost(next);
        frontier.push(new Trail(next, cost), cost + this.estimate(next, goal));
      }
    }
    return 0;
  }
  furthest(start) {
    const terrain = this.terrain, waiting = [new Trail(start, 0)], seen = new Set([terrain.key(start)]);
    let most = 0;
    for (let head = 0; head < waiting.length; head++) {
      const trail = waiting[head];
      most = Math.max(most, trail.cost);
      for (const next of terrain.neighbours(trail.cell)) {
        if (seen.has(terrain.key(next))) continue;
        seen.add(terrain.key(next));
        waiting.push(new Trail(next, trail.cost + 1));
      }
    }
    return most;
  }
}
const dice = new Dice();
const planner = new Planner(new Terrain(120, dice), (from, to) => Math.abs(from.x - to.x) + Math.abs(from.y - to.y));
let checksum = 0;
for (let round = 0; round < Number(process.argv[2]); round++) {
  const start = new Cell(dice.roll(120), dice.roll(120)), goal = new Cell(dice.roll(120), dice.roll(120));
  const total = planner.cheapest(start, goal) + planner.furthest(start);
  checksum = (checksum * 31 + Math.floor(total * 10)) % 1000003;
}
console.log(checksum);
