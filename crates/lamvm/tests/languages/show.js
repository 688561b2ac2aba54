// Prints the normal form of a value in BLC, by calling it with variables that record their arguments.
function lamvmStuck(head, argument) {
  const stuck = (next) => lamvmStuck(stuck, next);
  return Object.assign(stuck, { head, argument });
}

function lamvmShow(whole) {
  const bits = [];
  const rest = [[whole, 0]];
  while (rest.length > 0) {
    const [value, depth] = rest.pop();
    if (value.head === undefined) {
      bits.push("00");
      rest.push([value(lamvmStuck(depth)), depth + 1]);
    } else if (value.argument === undefined) {
      bits.push("1".repeat(depth - value.head) + "0");
    } else {
      bits.push("01");
      rest.push([value.argument, depth], [value.head, depth]);
    }
  }
  console.log(bits.join(""));
}
