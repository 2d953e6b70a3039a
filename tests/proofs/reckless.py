"""A prover for tiny formulas that takes random steps and asks no permission.

It keeps the books as the specification does and finds hints where there are any, but asks for no
role and no weight. So it tests whether the specification's conditions are enough, and it writes
valid proofs of shapes that the counter never does.
"""

import itertools


class Reckless:
    def __init__(self, cnf, rng):
        self.cnf, self.rng = cnf, rng
        self.variables = list(range(1, cnf.num_vars + 1))
        numbered = enumerate(map(set, cnf.clauses), 1)
        self.formula = {id: clause for id, clause in numbered if not is_tautology(clause)}
        self.others = {}  # lemmas and defining clauses
        self.last_id, self.last_node = cnf.num_clauses, cnf.num_vars
        self.lines = []
        self.shown = {*(self.variables if cnf.projection is None else cnf.projection)}
        self.defined = set()
        self.gates = {}  # by variable, its node and the ids of its clauses

    def proof(self, first_stage):
        if first_stage:
            self.say("loenda proof 2")
            steps = [self.keep, self.delete, self.move, self.extend, self.define, self.parities]
            for _ in range(self.rng.randrange(5)):
                if self.variables:
                    self.rng.choice([*steps, *[self.eliminate] * 2])()
            self.others = {}
            self.rng.choice([self.join, self.blocks, self.diagram, *[self.with_gates] * 2])()
        else:
            self.circuit()
        return "".join(self.lines).encode()

    def circuit(self):
        decided = self.shown | {v for v in self.defined if self.rng.random() < 0.5}
        root = self.node([], [v for v in self.variables if v in decided and v not in self.gates])
        self.say("r", root)
        self.add("a", [root] if root else [])

    def with_gates(self):
        self.say("scpog")
        for v in self.some(v for v in self.variables if v not in self.shown):
            ids = self.some(id for id, clause in self.formula.items() if clause & {v, -v})
            self.last_node += 1
            self.begin("u", self.last_node, v, *ids, 0)
            self.store(self.others, [[self.last_node]])
            self.gates[v] = self.last_node, ids
        self.circuit()

    def join(self):
        self.say("join", *self.some(self.variables, 0.95), 0)

    def diagram(self):
        order = self.rng.sample(self.variables, len(self.variables))
        outputs = [v for v in order if self.rng.random() < (0.05 if v in self.shown else 0.7)]
        for v in outputs:
            later = {*outputs[outputs.index(v) + 1 :]} if self.rng.random() < 0.95 else set()
            scopes = ((id, {*map(abs, clause)}) for id, clause in self.formula.items())
            self.say(
                "o", v, *self.some((id for id, s in scopes if v in s and not s & later), 0.8), 0
            )
        self.say("diagram", *self.some((v for v in order if v not in outputs), 0.98), 0)

    def blocks(self):
        rest = self.some(self.variables, 0.95)
        while rest:
            block = [rest.pop() for _ in range(self.rng.randint(1, min(3, len(rest))))]
            size = len([*self.values(block, [])])
            self.say("b", *block, 0, *self.rng.sample(range(1, size + 2), size), 0)
        self.say("search")

    def values(self, block, trues):
        if len(trues) == len(block):
            yield trues
            return
        v, scope = block[len(trues)], {*block, *(-x for x in block)}
        left = [c for c in self.formula.values() if not (c <= scope and c & {*trues})]
        needed = [x for x in (-v, v) if any(x in clause for clause in left)]
        for x in (-v, v) if v in self.shown | self.defined else needed or [-v]:
            if not any(-x in c and all(-y in (*trues, x) for y in c) for c in left):
                yield from self.values(block, [*trues, x])

    def some(self, items, share=0.6):
        chosen = [item for item in items if self.rng.random() < share]
        return self.rng.sample(chosen, len(chosen))

    def extend(self):
        inputs = [v * self.rng.choice([1, -1]) for v in self.some(self.variables)]
        v = self.last_node = self.last_node + 1
        self.begin("x", v, *inputs, 0)
        self.store(self.formula, [[-v, *inputs], *([v, -x] for x in inputs)])
        self.variables.append(v)
        if all(abs(x) in self.shown for x in inputs):
            self.shown.add(v)

    def define(self):
        chosen, own = self.some(self.variables, 0.2) or self.variables[-1:], self.variables
        self.shown -= {*chosen}
        self.defined |= {*chosen}
        twin = {v: v if v in self.shown else v + self.last_node for v in own}
        twin |= {-v: -other for v, other in twin.items()}
        self.begin("f", *chosen, 0)
        used, self.others = self.last_id + 1, {}
        twins = [(clause, {twin[x] for x in clause}) for clause in self.formula.values()]
        self.store(self.others, [copy for clause, copy in twins if copy != clause])
        self.last_id = max(self.last_id, used)
        self.variables = sorted({*own, *map(twin.get, own)})
        for v in chosen:
            hints = self.hints([-v, twin[v]]) or []
            self.begin("q", v, *hints, 0)
            self.store(self.others, [[-v, twin[v]], [v, -twin[v]]])
        self.variables, self.others = own, {}

    def parities(self):
        """Replaces some by all that they imply for the variables that stay, or by most of those."""
        found = {frozenset(map(frozenset, parity_clauses([*c]))): c for c in self.formula.values()}
        whole = [[*c] for group, c in found.items() if c and all(map(self.id_of, group))]
        olds = self.some(whole, 0.9)
        scope = sorted({abs(x) for parity in olds for x in parity})
        gone = self.some(scope, 0.4)
        rows = itertools.product(*((v, -v) for v in scope))
        models = [{*row} for row in rows if all(len({*row} & {*p}) % 2 for p in olds)]
        stay = [v for v in scope if v not in gone]
        subsets = [s for size in range(len(stay) + 1) for s in itertools.combinations(stay, size)]
        candidates = [*subsets, *((-s[0], *s[1:]) for s in subsets[1:])]
        news = self.some((p for p in candidates if all(len(m & {*p}) % 2 for m in models)), 0.9)
        ends = [[word for parity in each for word in (*parity, 0)] for each in (olds, news)]
        self.begin("g", *gone, 0, *ends[0], "=", *ends[1])
        for clause in (clause for parity in olds for clause in parity_clauses(parity)):
            del self.formula[self.id_of(clause)]
        self.formula = {id: c for id, c in self.formula.items() if not {*map(abs, c)} & {*gone}}
        self.last_id += 1
        self.store(self.formula, [clause for parity in news for clause in parity_clauses(parity)])
        self.variables, self.others = [v for v in self.variables if v not in gone], {}

    def id_of(self, clause):
        return next((id for id, other in self.formula.items() if other == {*clause}), None)

    def say(self, *words):
        self.lines.append(" ".join(map(str, words)) + "\n")

    def store(self, table, clauses):
        for clause in clauses:
            self.last_id += 1
            table[self.last_id] = set(clause)

    def begin(self, *words):
        self.last_id += self.rng.choice([0, 0, 0, 1, 70])
        self.say(self.last_id + 1, *words)

    def hints(self, clause, branch=True):
        """Those that prove `clause`, by way of lemmas if need be, or None."""
        false, hints, done = set(clause), [], None
        while done != len(hints):
            done = len(hints)
            for id, other in (self.formula | self.others).items():
                if not (rest := other - false):
                    return [*hints, id]
                if len(rest) == 1 and -(unit := rest.pop()) not in false:
                    false.add(-unit)
                    hints.append(id)
        free = [v for v in self.variables if v not in false and -v not in false]
        if branch and free and all(self.add("a", [*clause, x]) for x in (free[0], -free[0])):
            return self.hints(clause)
        return None

    def add(self, rule, clause):
        if (hints := self.hints(clause)) is not None:
            self.begin(rule, *clause, 0, *hints, 0)
            self.store(self.formula if rule == "k" else self.others, [clause])
        return hints

    def keep(self):
        chosen = self.rng.sample(self.variables, min(2, len(self.variables)))
        self.add("k", [v * self.rng.choice([1, -1]) for v in chosen])

    def delete(self):
        if self.formula:
            id = self.rng.choice(list(self.formula))
            clause, lemmas, self.others = self.formula[id], self.others, {}
            whole, self.formula = self.formula, {i: c for i, c in self.formula.items() if i != id}
            if hints := self.hints(clause, branch=False):
                self.say("d", id, *hints, 0)
            else:
                self.formula, self.others = whole, lemmas

    def move(self):
        for (one, first), (two, second) in itertools.permutations(self.formula.items(), 2):
            if len(first) == 2 and second == {-x for x in first} and min(first) < 0:
                self.say("m", -min(first), max(first), one, two)
                self.others = {}
                return

    def eliminate(self):
        v = self.variables.pop(self.rng.randrange(len(self.variables)))
        old = {id: clause for id, clause in self.formula.items() if clause & {v, -v}}
        share = self.rng.choice([0, 0.7, 1, 1])
        gate = [id for id in old if self.rng.random() < share]
        self.rng.shuffle(gate)
        self.begin("e", v, *gate, 0)
        used, self.others = self.last_id + 1, {}
        self.store(self.others, [old[id] - {v, -v} for id in gate])
        for p, n in itertools.product(old, old):
            if v in old[p] and -v in old[n] and (not gate or p in gate or n in gate):
                resolvent = (old[p] | old[n]) - {v, -v}
                self.store(self.formula, [] if is_tautology(resolvent) else [resolvent])
        self.last_id = max(self.last_id, used)
        self.formula = {id: clause for id, clause in self.formula.items() if id not in old}
        if gate:
            self.add("a", [])
            self.others = {}

    def node(self, path, shown):
        """The node for the models that extend `path`, or 0."""
        hidden = [v for v in self.variables if v not in shown and v not in map(abs, path)]
        idle = {id for _, ids in self.gates.values() for id in ids}
        for witness in itertools.product(*((v, -v) for v in hidden if v not in self.gates)):
            if all(c & {*path, *witness} or id in idle for id, c in self.formula.items()):
                leaf = self.declare("t" if witness else "p", witness)
                nodes = [node for node, _ in self.gates.values()]
                return self.declare("p", [leaf, *nodes]) if nodes else leaf
        if not shown:
            return 0
        v, *rest = self.rng.sample(shown, len(shown))
        sides = [(x, child) for x in (v, -v) if (child := self.node([*path, x], rest))]
        products = [self.declare("p", side) for side in sides]
        return self.declare("s", products) if len(products) == 2 else sum(products)

    def declare(self, rule, children):
        node = self.last_node = self.last_node + self.rng.choice([1] * 9 + [3])
        sign, hints = (-1, self.exclusion(children)) if rule == "s" else (1, [])
        self.begin(rule, node, *children, *hints, 0)
        if rule == "t":
            self.store(self.others, [[node]])
        else:
            self.store(self.others, [[sign * node, *(-sign * x for x in children)]])
            self.store(self.others, [[-sign * node, sign * x] for x in children])
        return node

    def exclusion(self, products):
        clause = [-x for x in products]
        # A product's first binary clause gives the literal of its decision.
        hints = [min(id for id, c in self.others.items() if x in c) for x in clause]
        if self.rng.random() < 0.7:
            return hints
        self.begin("as", *clause, 0, *hints, 0)
        self.store(self.others, [clause])
        return [self.last_id]


def parity_clauses(parity):
    """Each forbids one way to make an even number of its literals true."""
    flips = (bits for bits in range(1 << len(parity)) if bits.bit_count() % 2 == 0)
    return [[-x if bits >> at & 1 else x for at, x in enumerate(parity)] for bits in flips]


def is_tautology(clause):
    return any(-x in clause for x in clause)
