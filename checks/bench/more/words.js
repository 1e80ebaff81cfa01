const SYLLABLES = "ka Ri to MU se na Lo pi".split(" ");
function prose() {
  const lines = [];
  let state = 7;
  while (lines.length < 500) {
    const parts = [];
    while (parts.length < 12) {
      state = state * 48271 % 2147483647;
      parts.push(SYLLABLES[state % 8] + SYLLABLES[(state >> 3) % 8] + SYLLABLES[(state >> 6) % 8]);
    }
    lines.push("  " + parts.join(" ") + ".");
  }
  return lines.join("\n");
}
function score(text) {
  const counts = new Map();
  for (const line of text.split("\n"))
    for (let word of line.trim().replaceAll(".", "").toLowerCase().split(" ")) {
      if (word.startsWith("ka") || word.indexOf("mu") > 0) word = word.slice(2).toUpperCase();
      counts.set(word, (counts.get(word) ?? 0) + 1);
    }
  let total = 0;
  [...counts.keys()].sort().forEach((key, place) => { total += place * counts.get(key); });
  return total;
}
const page = prose();
let sum = 0;
for (let done = 0, rounds = Number(process.argv[2]); done < rounds; done++) sum += score(page);
console.log(sum);
