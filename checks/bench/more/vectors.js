class Vector {
  constructor(x, y) { this.x = x; this.y = y; }
  dot(other) { return this.x * other.x + this.y * other.y; }
  plus(other) { return new Vector(this.x + other.x, this.y + other.y); }
  times(factor = 0.5) { return new Vector(this.x * factor, this.y * factor); }
}
let place = new Vector(1, 0), speed = new Vector(0, 1), total = 0;
for (let done = 0, steps = Number(process.argv[2]); done < steps; done++) {
  speed = speed.plus(place.times(-0.01));
  place = place.plus(speed.times(0.02).times());
  total += Math.abs(place.dot(speed));
}
console.log(Math.floor(total));
