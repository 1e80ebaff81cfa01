class Dice {
  state = 1;
  fraction() { return this.roll(10000) / 10000; }
  roll(sides) {
    this.state = (Math.imul(this.state, 1103515245) + 12345) & 2147483647;
    return (this.state >> 8) % sides;
  }
}
class Vec {
  constructor(x, y) { this.x = x; this.y = y; }
  add(other) { return new Vec(this.x + other.x, this.y + other.y); }
  length() { return Math.sqrt(this.x * this.x + this.y * this.y); }
  limit(most) {
    const size = this.length();
    return size > most ? this.scale(most / size) : this;
  }
  scale(factor) { return new Vec(this.x * factor, this.y * factor); }
  sub(other) { return new Vec(this.x - other.x, this.y - other.y); }
}
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
class Bird {
  constructor(position, velocity) { this.energy = 0; this.position = position; this.velocity = velocity; }
  fly(push, side) {
    this.velocity = this.velocity.add(push).limit(2);
    const moved = this.position.add(this.velocity);
    this.position = new Vec(clamp(moved.x, 0, side), clamp(moved.y, 0, side));
    this.energy = Math.min(this.energy + this.velocity.length() * 0.1, 50);
  }
}
class Rule {
  constructor(reach, weight, steer) { this.reach = reach; this.weight = weight; this.steer = steer; }
  apply(bird, others) {
    let total = new Vec(0, 0), count = 0;
    for (const other of others) {
      const distance = other.position.sub(bird.position).length();
      if (distance > 0 && distance < this.reach) {
        total = total.add(this.steer(bird, other));
        count++;
      }
    }
    return count === 0 ? total : total.scale(this.weight / count);
  }
}
const SIDE = 200;
class Sky {
  birds = [];
  rules = [];
  step() {
    const zones = Array.from({ length: 16 }, () => []);
    for (const bird of this.birds) zones[this.zoneOf(bird)].push(bird);
    const centre = new Vec(SIDE / 2, SIDE / 2);
    for (const bird of this.birds) {
      const near = zones[this.zoneOf(bird)], homeward = centre.sub(bird.position).scale(0.001);
      bird.fly(this.rules.reduce((sum, rule) => sum.add(rule.apply(bird, near)), homeward), SIDE);
    }
  }
  band(coordinate) { return Math.min(Math.floor(coordinate / 50), 3); }
  zoneOf(bird) { return this.band(bird.position.y) * 4 + this.band(bird.position.x); }
}
const dice = new Dice(), sky = new Sky();
while (sky.birds.length < 300) {
  const place = new Vec(dice.fraction() * 200, dice.fraction() * 200);
  sky.birds.push(new Bird(place, new Vec(dice.fraction() - 0.5, dice.fraction() - 0.5)));
}
sky.rules.push(new Rule(6, 0.3, (bird, other) => bird.position.sub(other.position)));
sky.rules.push(new Rule(15, 0.05, (bird, other) => other.velocity.sub(bird.velocity)));
sky.rules.push(new Rule(25, 0.01, (bird, other) => other.position.sub(bird.position)));
for (let step = 0; step < Number(process.argv[2]); step++) sky.step();
console.log(sky.birds.reduce((sum, bird) => sum + Math.floor(bird.position.x + bird.energy), 0));
