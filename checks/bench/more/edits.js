const least = (a, b) => (a < b ? a : b);
function strand(length, state) {
  let text = "";
  while (text.length < length) { state = state * 48271 % 2147483647; text += "acgt"[state % 4]; }
  return text;
}
function distance(left, right) {
  let above = [];
  while (above.length <= right.length) above.push(above.length);
  for (let i = 0; i < left.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < right.length; j++)
      row.push(least(least(row[j], above[j + 1]) + 1, above[j] + (left[i] === right[j] ? 0 : 1)));
    above = row;
  }
  return above[above.length - 1];
}
const size = Number(process.argv[2]);
console.log(distance(strand(size, 7), strand(size * 3, 11)));
