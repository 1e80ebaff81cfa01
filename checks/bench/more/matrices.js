function filled(size, shift) {
  const rows = [];
  while (rows.length < size) {
    const row = [];
    while (row.length < size) row.push((rows.length * shift + row.length) % 17 / 4);
    rows.push(row);
  }
  return rows;
}
function product(a, b, size) {
  const rows = [];
  for (let i = 0; i < size; i++) {
    const row = [];
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += a[i][k] * b[k][j];
      row.push(sum);
    }
    rows.push(row);
  }
  return rows;
}
const side = Number(process.argv[2]);
let total = 0;
for (const line of product(filled(side, 3), filled(side, 5), side)) for (const cell of line) total += cell;
console.log(Math.floor(total));
