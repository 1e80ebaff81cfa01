function report(orders, least) {
  return orders
    .filter((order) => order.amount > least)
    .map((order) => order.amount * order.price)
    .filter((cost) => cost % 3 !== 0)
    .reduce((total, cost) => (total + cost) % 1000003, 0);
}

const orders = Array.from({ length: 20_000 }, (_, n) => ({ amount: n % 17, price: n % 101 }));
const reports = Array.from({ length: 1000 }, (_, round) => report(orders, round % 10));
console.log(String(reports.reduce((total, each) => total + each, 0)));
