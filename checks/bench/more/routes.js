class Heap {
  items = [];
  add(entry) {
    const items = this.items;
    let at = items.push(entry) - 1;
    for (; at > 0 && items[(at - 1) >> 1].cost > entry.cost; at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = entry;
  }
  take() {
    const items = this.items, best = items[0], moved = items.pop();
    let at = 0;
    while (at * 2 + 1 < items.length) {
      let child = at * 2 + 1;
      if (child + 1 < items.length && items[child + 1].cost < items[child].cost) child++;
      if (items[child].cost >= moved.cost) break;
      items[at] = items[child];
      at = child;
    }
    if (items.length > 0) items[at] = moved;
    return best;
  }
}
function network(size) {
  const roads = [];
  let state = 7;
  while (roads.length < size) {
    const out = [];
    while (out.length < 6) {
      state = state * 48271 % 2147483647;
      out.push({ to: state % size, length: Math.floor(state / 1000) % 100 + 1 });
    }
    roads.push(out);
  }
  return roads;
}
function cheapest(roads) {
  const costs = roads.map(() => null), pending = new Heap();
  pending.add({ town: 0, cost: 0 });
  while (pending.items.length > 0) {
    const entry = pending.take();
    if (costs[entry.town] !== null) continue;
    costs[entry.town] = entry.cost;
    for (const road of roads[entry.town])
      if (costs[road.to] === null) pending.add({ town: road.to, cost: entry.cost + road.length });
  }
  return costs;
}
console.log(cheapest(network(Number(process.argv[2]))).reduce((sum, cost) => sum + (cost ?? 0), 0));
