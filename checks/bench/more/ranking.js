function roster(size) {
  const players = [];
  let state = 7;
  while (players.length < size) {
    state = state * 48271 % 2147483647;
    players.push({ name: `player ${state % 100003}`, score: state % 1000 });
  }
  return players;
}
const everyone = roster(Number(process.argv[2]));
let total = 0;
for (const bonus of [1, 2, 3]) {
  const raised = everyone.map((player) => ({ ...player, score: player.score * bonus % 1000 }));
  const ranked = raised.filter((player) => player.score > 99).sort((a, b) => a.score - b.score);
  const names = ranked.map((player) => player.name).sort();
  total += ranked.reduce((sum, player) => (sum * 31 + player.name.length) % 1000003, 0);
  total += Number(names[names.length >> 1].slice(7, 10));
}
console.log(total);
