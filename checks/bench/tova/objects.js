class Vector {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }
  plus(other) {
    return new Vector(this.x + other.x, this.y + other.y);
  }
  scaled(by) {
    return new Vector(this.x * by, this.y * by);
  }
}

function simulate(count, steps) {
  const bodies = [];
  for (let n = 0; n < count; n++) bodies.push({ at: new Vector(n + 0.5, 0.5), speed: new Vector(0.5, n * 0.25), bounces: 0 });
  for (let step = 0; step < steps; step++) {
    for (const body of bodies) {
      body.at = body.at.plus(body.speed.scaled(0.125));
      if (body.at.y > 100 || body.at.y < 0) {
        body.speed = new Vector(body.speed.x, -body.speed.y);
        body.bounces++;
      }
    }
  }
  let bounces = 0;
  for (const body of bodies) bounces += body.bounces;
  return bounces;
}

console.log(String(simulate(1000, 10_000)));
