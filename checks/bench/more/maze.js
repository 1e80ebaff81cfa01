const STEPS = [[0, 1], [1, 0], [0, -1], [-1, 0]];
const open = (x, y, size) => x >= 0 && y >= 0 && x < size && y < size && (x * 7 + y * 13) % 11 !== 3;
function explore(size) {
  const distance = new Map([["0,0", 0]]), queue = [[0, 0]];
  let total = 0;
  for (const [x, y] of queue) {
    const far = distance.get(`${x},${y}`);
    total += far;
    for (const step of STEPS) {
      const nx = x + step[0], ny = y + step[1], key = `${nx},${ny}`;
      if (open(nx, ny, size) && !distance.has(key)) { distance.set(key, far + 1); queue.push([nx, ny]); }
    }
  }
  return total;
}
console.log(explore(Number(process.argv[2])));
