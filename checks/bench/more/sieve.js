const limit = Number(process.argv[2]), prime = [];
while (prime.length <= limit) prime.push(true);
let count = 0;
for (let n = 2; n <= limit; n++) {
  if (!prime[n]) continue;
  count++;
  for (let multiple = n * n; multiple <= limit; multiple += n) prime[multiple] = false;
}
console.log(count);
