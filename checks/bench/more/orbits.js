class Body {
  constructor(x, y, vx, vy, mass) { this.x = x; this.y = y; this.vx = vx; this.vy = vy; this.mass = mass; }
}
function advance(bodies, dt) {
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    for (let j = i + 1; j < bodies.length; j++) {
      const b = bodies[j], dx = a.x - b.x, dy = a.y - b.y;
      const squared = dx * dx + dy * dy + 0.01, pull = dt / (squared * Math.sqrt(squared));
      a.vx -= dx * b.mass * pull;
      a.vy -= dy * b.mass * pull;
      b.vx += dx * a.mass * pull;
      b.vy += dy * a.mass * pull;
    }
  }
  for (const body of bodies) { body.x += dt * body.vx; body.y += dt * body.vy; }
}
const planets = [new Body(0, 0, 0, 0, 40)];
while (planets.length < 6) {
  const radius = planets.length * 3;
  planets.push(new Body(radius, 0, 0, Math.sqrt(40 / radius), 0.01));
}
for (let done = 0, steps = Number(process.argv[2]); done < steps; done++) advance(planets, 0.001);
console.log(Math.floor(planets[3].x * 1000000));
