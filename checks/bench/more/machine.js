const LISTING = "load sum,load n,add,push 65521,mod,store sum,load n,push 1,sub,store n,load n,loop";
function decode(line) {
  const words = line.split(" ");
  return { name: words[0], argument: words[1] };
}
function execute(program, variables) {
  const stack = [];
  for (let at = 0; at < program.length; ) {
    const step = program[at++];
    switch (step.name) {
      case "push": stack.push(Number(step.argument)); break;
      case "load": stack.push(variables[step.argument]); break;
      case "store": variables[step.argument] = stack.pop(); break;
      case "loop": if (stack.pop() > 0) at = 0; break;
      default: {
        const right = stack.pop(), left = stack.pop();
        stack.push(step.name === "add" ? left + right : step.name === "sub" ? left - right : left % right);
      }
    }
  }
  return variables.sum;
}
console.log(execute(LISTING.split(",").map(decode), { sum: 0, n: Number(process.argv[2]) }));
