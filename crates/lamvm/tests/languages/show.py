# Prints the normal form of a value in BLC, by calling it with variables that record their arguments.
class LamvmStuck:
    def __init__(self, head, argument=None):
        self.head, self.argument = head, argument

    def __call__(self, argument):
        return LamvmStuck(self, argument)


def lamvm_show(value):
    bits, rest = list(), [(value, 0)]
    while len(rest) > 0:
        value, depth = rest.pop()
        if not isinstance(value, LamvmStuck):
            bits.append("00")
            rest.append((value(LamvmStuck(depth)), depth + 1))
        elif value.argument is None:
            bits.append("1" * (depth - value.head) + "0")
        else:
            bits.append("01")
            rest += [(value.argument, depth), (value.head, depth)]
    print("".join(bits))
