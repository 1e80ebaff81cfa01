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
const peek = (queue) => queue.heap[0].value;
class Clock {
  now = 0;
  agenda = new PriorityQueue();
  after(delay, action) { this.agenda.push({ time: this.now + delay, action }, this.now + delay); }
  run(count) {
    for (let done = 0; done < count && !this.agenda.empty; done++) {
      const appointment = this.agenda.pop();
      this.now = appointment.time;
      appointment.action();
    }
  }
}
class Book {
  last = 100;
  bids = new PriorityQueue();
  offers = new PriorityQueue();
  listeners = [];
  place(order) {
    const { bids, offers } = this;
    if (order.side === "buy") bids.push(order, -order.price);
    else offers.push(order, order.price);
    while (!bids.empty && !offers.empty && peek(bids).price >= peek(offers).price) this.trade(peek(bids), peek(offers));
  }
  subscribe(listener) { this.listeners.push(listener); }
  trade(bid, offer) {
    const amount = Math.min(bid.amount, offer.amount);
    this.last = (bid.price + offer.price) >> 1;
    bid.owner.settle(amount, this.last);
    offer.owner.settle(-amount, this.last);
    bid.amount -= amount;
    offer.amount -= amount;
    if (bid.amount === 0) this.bids.pop();
    if (offer.amount === 0) this.offers.pop();
    for (const listener of this.listeners) listener(this.last, amount);
  }
}
class Average {
  sum = 0;
  window = [];
  add(price) {
    this.window.push(price);
    this.sum += price;
    if (this.window.length > 20) this.sum -= this.window.shift();
  }
  value() { return this.window.length === 0 ? 100 : this.sum / this.window.length; }
}
class Trader {
  cash = 0;
  stock = 0;
  act(book, clock, dice) {
    const side = this.buys(book, dice) ? "buy" : "sell";
    book.place({ owner: this, side, price: 95 + dice.roll(11), amount: 1 + dice.roll(9) });
    clock.after(0.5 + dice.fraction(), () => this.act(book, clock, dice));
  }
  settle(amount, price) { this.stock += amount; this.cash -= amount * price; }
}
class Gambler extends Trader {
  buys(_book, dice) { return dice.roll(2) === 0; }
}
class Follower extends Trader {
  constructor(average) { super(); this.average = average; }
  buys(book) { return book.last < this.average.value(); }
}
const dice = new Dice(), clock = new Clock(), book = new Book(), average = new Average(), volume = { shares: 0 };
book.subscribe((price) => average.add(price));
book.subscribe((_price, amount) => { volume.shares += amount; });
const traders = [];
while (traders.length < 200) traders.push(new Gambler(), new Follower(average));
for (const trader of traders) trader.act(book, clock, dice);
clock.run(Number(process.argv[2]));
console.log(`${volume.shares} ${traders.filter((trader) => trader.cash + trader.stock * 100 > 0).length}`);
