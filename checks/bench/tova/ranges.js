function countPrimes(limit) {
  const composite = new Uint8Array(limit + 1);
  let found = 0;
  for (let n = 2; n <= limit; n++) {
    if (composite[n] === 0) {
      found++;
      for (let multiple = n * 2; multiple <= limit; multiple += n) composite[multiple] = 1;
    }
  }
  return found;
}

function sumOfSquare(size) {
  const rows = [];
  for (let i = 0; i < size; i++) {
    const row = [];
    for (let j = 0; j < size; j++) row.push((i * j) % 7);
    rows.push(row);
  }
  let total = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < size; k++) total = (total + rows[i][k] * rows[k][j]) % 1000003;
    }
  }
  return total;
}

console.log(`${countPrimes(10_000_000)} ${sumOfSquare(400)}`);
