function safe(placed, column) {
  const row = placed.length;
  for (let at = 0; at < row; at++)
    if (placed[at] === column || Math.abs(placed[at] - column) === row - at) return false;
  return true;
}
function solutions(placed, size) {
  if (placed.length === size) return 1;
  let found = 0;
  for (let column = 0; column < size; column++) {
    if (!safe(placed, column)) continue;
    placed.push(column);
    found += solutions(placed, size);
    placed.pop();
  }
  return found;
}
console.log(solutions([], Number(process.argv[2])));
