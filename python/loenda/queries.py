"""Compile a formula once, then ask it many questions."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING, Any, overload

from loenda.circuit import loading, saving
from loenda.circuit.compiled import Compiled
from loenda.circuit.deferred import Deferred, TableQuestion, compile_or_defer
from loenda.circuit.graph import Nodes, node_lines
from loenda.circuit.importance import measures
from loenda.circuit.question import Question
from loenda.circuit.rounding import Floats, as_float
from loenda.errors import InputError, InputTypeError
from loenda.formats.coerce import as_cnf
from loenda.formats.notes import Notes
from loenda.formats.table import load_either
from loenda.formula import assignments
from loenda.formula.cnf import Cnf, Cube
from loenda.formula.mappings import is_mapping
from loenda.formula.numbers import checked_digits, integer, rounded
from loenda.runtime import libraries
from loenda.runtime.deadline import NEVER, Deadline
from loenda.runtime.files import whole_file
from loenda.runtime.options import Options
from loenda.runtime.warning import warn_caller
from loenda.runtime.wording import shown

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from loenda.circuit.batches import Evaluation, Evaluator
    from loenda.formats.coerce import Formula
    from loenda.formats.source import File
    from loenda.formula.resolve import Assumptions, Variables, Weights
    from loenda.formula.states import NetworkNodes

_UNSEARCHED = "loenda network 1"


def compile(
    formula: Formula,
    *,
    num_vars: int | None = None,
    weights: Weights | None = None,
    project: Variables | None = None,
    assume: Assumptions | None = None,
    timeout: float | None = None,
    memory: int | None = None,
) -> Circuit:
    """Search `formula` once, and keep the search as a Circuit that answers questions about it.

    The arguments mean what they do in `count`. `project` and `assume` become part of the circuit,
    while a query may replace `weights`. `timeout` and `memory` limit this call, not the queries.

    A large network answers counts and marginals from its own tables, and is searched only when
    another question needs that.
    """
    options = _options(timeout, memory)
    given = as_cnf(formula, num_vars=num_vars, weights=weights, project=project, options=options)
    cnf = as_cnf(given, assume=assume, options=options)
    return _circuit(compile_or_defer(cnf, options, assumed=cnf.num_clauses > given.num_clauses))


def load(
    path: File,
    *,
    num_vars: int | None = None,
    lenient: bool = False,
    timeout: float | None = None,
    memory: int | None = None,
) -> Circuit:
    """Read what `Circuit.save` wrote, or a .nnf file of c2d or d4. It may be compressed.

    d4's format does not say how many variables there are, so it needs `num_vars`. `lenient` reads
    a file that has more nodes than its header declares.
    """
    read = partial(loading.from_source, num_vars=num_vars)
    found = load_either(path, _options(timeout, memory), read, lenient=lenient)
    if isinstance(found, Cnf):
        raise InputError(
            f"{shown(getattr(path, 'name', path))} holds a formula, not a circuit; "
            "use loenda.compile(loenda.read(path))"
        )
    return _circuit(found)


class Circuit:
    """A compiled formula, made by `loenda.compile` or `loenda.load`. Threads may share it.

    In every query, `assume` is a list of literals or a dict of truth values, and `weights` replace
    the formula's own, variable by variable. Both take numbers or names. Results cover `variables`;
    with `names`, a variable that has a name of its own is keyed by that. `timeout` is in seconds
    and `memory` in bytes, as in `loenda.count`.

    For a network, `assume` may map nodes to states, and `weights` nodes to their states'
    likelihoods. With `states`, results are keyed by node: a model gives its state, and marginals
    give a dict by state.
    """

    _source: Compiled | Deferred
    _evaluator: Evaluator | None = None

    def __init__(
        self, cnf: Cnf, nodes: Nodes, *, assumed: bool = False, deadline: Deadline = NEVER
    ) -> None:
        notes, options = Notes("<nodes>", False), Options(timeout=deadline)
        lines = node_lines(nodes)
        self._source = loading.from_node_lines(cnf, lines, notes, options, assumed=assumed)

    def __getstate__(self) -> tuple[object, ...]:
        """The saved form, and the user's own objects, for which that has no place.

        A network that is yet to be searched is a tag with the version of this form, its formula,
        and whether that has assumptions.
        """
        source = self._source
        if isinstance(source, Deferred):
            return _UNSEARCHED, source.cnf, source.has_assumptions
        objects = source.cnf.objects
        return b"".join(saving.saved(source, Options())), objects and dict(objects)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if isinstance(state[0], str) and state[0] == _UNSEARCHED:
            self._source = compile_or_defer(state[1], Options(), assumed=state[2])
            return
        if isinstance(state[0], Cnf):  # from release 0.1.0
            cnf, graph, assumed = state
            Circuit.__init__(self, cnf, graph.nodes(), assumed=assumed)
            return
        data, objects = state
        self._source = loading.from_saved(data, Notes("<pickle>", False), Options())
        if objects:
            self._source.cnf = self._source.cnf.replace(objects=objects)

    @property
    def variables(self) -> tuple[Any, ...]:
        """The keys of results, in order: names for a text formula, otherwise numbers."""
        return tuple(assignments.shares_as_objects(self._source.cnf, dict.fromkeys(self._keys)))

    @property
    def names(self) -> Mapping[int, str]:
        """The names that the formula gives to variables, by number."""
        return self._source.cnf.names

    @overload
    def count(
        self,
        *,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
        digits: None = None,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> int | Fraction: ...

    @overload
    def count(
        self,
        *,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
        digits: int,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> Decimal: ...

    @overload
    def count(
        self,
        *,
        each: Iterable[Mapping[str, Any]],
        digits: None = None,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> list[int | Fraction]: ...

    @overload
    def count(
        self,
        *,
        each: Iterable[Mapping[str, Any]],
        digits: int,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> list[Decimal]: ...

    def count(
        self,
        *,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
        each: Iterable[Mapping[str, Any]] | None = None,
        digits: int | None = None,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> Any:
        """What `loenda.count` gives for the same arguments.

        `each` asks many questions, as dicts with the keys "assume" or "weights", and gives a list.
        """
        options = _options(timeout, memory)
        places = None if digits is None else checked_digits(digits)

        def answer(question: Question | TableQuestion) -> int | Fraction | Decimal:
            return rounded(question.stand_in(places), places) if places else question.count()

        if each is None:
            return answer(self._question(options, assume, weights))
        return list(map(answer, self._each(each, options, assume, weights)))

    @overload
    def marginals(
        self,
        *,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
        variables: Variables | None = None,
        names: bool = False,
        states: bool = False,
        floats: bool = False,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> dict[Any, Any]: ...

    @overload
    def marginals(
        self,
        *,
        each: Iterable[Mapping[str, Any]],
        variables: Variables | None = None,
        names: bool = False,
        states: bool = False,
        floats: bool = False,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> list[dict[Any, Any]]: ...

    def marginals(
        self,
        *,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
        each: Iterable[Mapping[str, Any]] | None = None,
        variables: Variables | None = None,
        names: bool = False,
        states: bool = False,
        floats: bool = False,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> Any:
        """For all or some `variables`, the share of the count from models in which each is true.

        Shares are Fractions, or `floats` that are 0 or 1 only if the share is exactly that. `each`
        is as in `count`. A count of 0 raises InputError.
        """
        options, compiled = _options(timeout, memory), self._source
        wanted, nodes = self._wanted(variables), self._nodes(states)
        keys = self._keys_by_name if names else self._keys
        if wanted is not None:
            known = dict(zip(compiled.shown, keys, strict=True))
            keys = tuple(map(known.get, wanted))

        def answer(question: Question | TableQuestion) -> dict[Any, Any]:
            shares = question.shares(Floats(), wanted) if floats else question.marginals(wanted)
            if nodes:
                asked = compiled.shown if wanted is None else wanted
                return nodes.by_node(dict(zip(asked, shares, strict=True)))
            result = dict(zip(keys, shares, strict=True))
            return result if names else assignments.shares_as_objects(compiled.cnf, result)

        if each is None:
            return answer(self._question(options, assume, weights))
        return list(map(answer, self._each(each, options, assume, weights)))

    def evaluate(
        self,
        true: ArrayLike,
        false: ArrayLike | None = None,
        *,
        jobs: int | None = None,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> Evaluation:
        """The count's logarithm, the marginals and the gradient, in floating point, for a batch.

        `true` and `false` are the weights of the literals, as arrays of the shape
        (..., len(variables)) without a negative number. `false` is 1 - `true` unless it is given.
        The result has `log_count`, `marginals`, the `gradient` of `log_count` by `true`, along with
        which a `false` that was left out moves, and a bound on the relative `error`. Nothing
        overflows or underflows on the way. It takes up to `jobs` threads, or one for each core.
        """
        options = _options(timeout, memory)
        if self._evaluator is None:
            libraries.require("numpy", "Circuit.evaluate")
            from loenda.circuit.batches import Evaluator

            self._evaluator = Evaluator(
                self._compiled(options), self.variables, self._keys_by_name, options
            )
        if false is None and self._source.cnf.network:
            warn_caller(
                "each state's complement gets the weight 1 - true, which weighs on its node's "
                "other states; for evidence and likelihoods, give false=1"
            )
        return self._evaluator.run(true, false, jobs, options)

    def importance(
        self,
        *,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
        variables: Variables | None = None,
        names: bool = False,
        floats: bool = False,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> dict[Any, Any]:
        """For each variable that has weights, or for `variables`, how much it matters to the count.

        Each has a dict of its "probability", Birnbaum's measure "birnbaum", its "criticality" and
        "diagnostic" importance, and its risk achievement and reduction worth, "raw" and "rrw".
        They are Fractions, or `floats`. A ratio x/0 is infinite, and 0/0 is None.
        """
        question = self._on_circuit(timeout, memory, assume, weights)
        compiled = question.compiled
        keys = dict(zip(compiled.shown, self._keys_by_name if names else self._keys, strict=True))
        result = {
            keys[variable]: {
                name: as_float(value) if floats and isinstance(value, Fraction) else value
                for name, value in row._asdict().items()
            }
            for variable, row in measures(question, self._wanted(variables)).items()
        }
        return result if names else assignments.shares_as_objects(compiled.cnf, result)

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
        names: bool = False,
        states: bool = False,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> list[dict[Any, Any]]:
        """A list of `n` independent models: uniform, or in proportion to their weights.

        The same `seed` gives the same list. A negative weight or a count of 0 raises InputError.
        """
        if integer(n, "the number of samples") < 0:
            raise InputError(f"the number of samples must be 0 or more, not {shown(n)}")
        nodes = self._nodes(states)
        models = self._on_circuit(timeout, memory, assume, weights).samples(seed)
        return [self._as_dict(model, names, nodes) for model in islice(models, n)]

    def models(
        self,
        *,
        assume: Assumptions | None = None,
        partial: bool = False,
        names: bool = False,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> Iterator[dict[Any, Any]]:
        """Lazily, every model once, whatever its weight; or disjoint `partial` ones.

        `timeout` runs from the call.
        """
        found = self._on_circuit(timeout, memory, assume).models(partial=partial)
        if partial:
            return map(assignments.dict_maker(self._source.cnf, names=names), found)
        return (self._as_dict(model, names) for model in found)

    def best(
        self,
        *,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
        names: bool = False,
        states: bool = False,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> tuple[dict[Any, Any], int | Fraction]:
        """A model of the greatest weight, and that weight. If there is no model, InputError."""
        nodes = self._nodes(states)
        model, weight = self._on_circuit(timeout, memory, assume, weights).best()
        return self._as_dict(model, names, nodes), weight

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the circuit for `loenda.load`, with its names, weights and projection."""
        with whole_file(path) as stream:
            stream.writelines(saving.saved(self._compiled(Options()), Options()))

    def write_nnf(
        self,
        path: str | os.PathLike[str],
        *,
        timeout: float | None = None,
        memory: int | None = None,
    ) -> None:
        """Write the circuit in c2d's .nnf format, which holds neither names nor weights."""
        with whole_file(path) as stream:
            options = _options(timeout, memory)
            stream.write(self._compiled(options).nnf(options))

    def __repr__(self) -> str:
        compiled = self._source.made if isinstance(self._source, Deferred) else self._source
        if compiled is None:
            return f"<Circuit of {len(self._keys)} variables, still as its network's tables>"
        text = f"Circuit of {len(self._keys)} variables and {compiled.circuit.num_nodes()} nodes"
        if compiled.eliminated:
            text += f", with {len(compiled.eliminated)} of the variables eliminated"
        return f"<{text}>"

    @cached_property
    def _keys(self) -> tuple[Any, ...]:
        return tuple(assignments.key(self._source.cnf, v) for v in self._source.shown)

    @cached_property
    def _keys_by_name(self) -> tuple[Any, ...]:
        labels = assignments.labels(self._source.cnf)
        return tuple(labels.get(variable, variable) for variable in self._source.shown)

    def _compiled(self, options: Options) -> Compiled:
        source = self._source
        return source.compiled(options) if isinstance(source, Deferred) else source

    def _on_circuit(self, timeout: float | None, memory: int | None, *query: Any) -> Question:
        options = _options(timeout, memory)
        return Question(self._compiled(options), options, *query)

    def _question(self, options: Options, *query: Any) -> Question | TableQuestion:
        """One for a count or for marginals."""
        if isinstance(self._source, Deferred):
            return TableQuestion(self._source, options, *query)
        return Question(self._source, options, *query)

    def _wanted(self, variables: Variables | None) -> list[int] | None:
        if variables is None:
            return None
        if isinstance(variables, str | int):
            raise InputTypeError(f"variables must be a list, such as [{shown(variables)}]")
        return list(dict.fromkeys(self._source.resolver.variables(variables)))

    def _nodes(self, states: bool) -> NetworkNodes | None:
        if states and self._source.cnf.network is None:
            raise InputError("states=True is for a circuit that was compiled from a network")
        return self._source.resolver.nodes if states else None

    def _as_dict(
        self, model: Cube, names: bool, nodes: NetworkNodes | None = None
    ) -> dict[Any, Any]:
        if nodes:
            return nodes.of_model(model)
        keys = self._keys_by_name if names else self._keys
        result = {key: literal > 0 for key, literal in zip(keys, model, strict=True)}
        return result if names else assignments.as_objects(self._source.cnf, result)

    def _each(
        self, each: Iterable[Mapping[str, Any]], options: Options, *others: object
    ) -> Iterator[Question | TableQuestion]:
        if any(other is not None for other in others):
            raise InputError("with each=, give assume and weights in each of its dicts")
        example = 'such as [{"assume": [1]}, {"assume": [-1], "weights": {2: 0.3}}]'
        if is_mapping(each) or not isinstance(each, Iterable):
            raise InputTypeError(f"each must be a list of dicts, {example}")
        for item in options.deadline.watch(each):
            if not (isinstance(item, Mapping) and item.keys() <= {"assume", "weights"}):
                raise InputTypeError(f"each must be a list of dicts, {example}; not {shown(item)}")
            yield self._question(options, item.get("assume"), item.get("weights"))


def _circuit(compiled: Compiled | Deferred) -> Circuit:
    circuit = Circuit.__new__(Circuit)
    circuit._source = compiled
    return circuit


def _options(timeout: float | None, memory: int | None) -> Options:
    if memory is not None and integer(memory, "memory (in bytes)") < 1:
        raise InputError(f"memory must be a positive number of bytes, not {memory}")
    return Options(timeout=timeout, memory=memory)
