function grow(depth, seed) {
  if (depth === 0) return seed % 2 === 0 ? { tag: "Input" } : { tag: "Constant", value: seed % 5 };
  return { tag: seed % 3 === 0 ? "Times" : "Add", left: grow(depth - 1, seed + 1), right: grow(depth - 1, seed + 2) };
}

function evaluate(term, input) {
  switch (term.tag) {
    case "Input":
      return input;
    case "Constant":
      return term.value;
    case "Add":
      return (evaluate(term.left, input) + evaluate(term.right, input)) % 10007;
    default:
      return (evaluate(term.left, input) * evaluate(term.right, input)) % 10007;
  }
}

function totalOver(term, inputs) {
  let total = 0;
  for (let input = 0; input < inputs; input++) total += evaluate(term, input);
  return total;
}

console.log(String(totalOver(grow(12, 1), 4000)));
