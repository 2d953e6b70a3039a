import copy
import pickle
from array import array
from fractions import Fraction

import pytest

from loenda import Cnf, InputError

RICH = Cnf([[1, -2], [], [3]], 4, names={1: "a"}, weights={-1: 0.5}, projection=[1], multiplier=2)


def test_flat_form():
    assert RICH.literals == array("i", [1, -2, 0, 0, 3, 0]).tobytes()
    assert RICH.replace().clauses == ((1, -2), (), (3,))
    assert (RICH.num_clauses, RICH.weights) == (3, {1: 1, -1: Fraction(1, 2)})


def test_is_a_value():
    for twin in (pickle.loads(pickle.dumps(RICH)), copy.deepcopy(RICH), eval(repr(RICH))):
        assert twin == RICH
        assert hash(twin) == hash(RICH)
    changes = {"clauses": [], "num_vars": 5, "names": {}, "weights": None, "projection": []}
    for key, value in (changes | {"multiplier": 1, "num_inputs": 2}).items():
        assert RICH.replace(**{key: value}) != RICH


def test_is_immutable():
    clauses, names = [[1]], {1: "a"}
    cnf = Cnf(clauses, names=names)
    clauses[0].append(2)
    names.clear()
    assert (cnf.clauses, cnf.names) == (((1,),), {1: "a"})
    with pytest.raises(AttributeError):
        cnf.num_vars = 2
    with pytest.raises(TypeError):
        cnf.names[1] = "b"


def test_takes_any_iterables_of_integers():
    class Index:
        def __index__(self):
            return -2

    assert Cnf(iter([iter([1, Index()]), range(3, 5)])).clauses == ((1, -2), (3, 4))


@pytest.mark.parametrize("clauses", [[[1.0]], [[True]], [["1"]], [[None]], [1, 2], ["12"], [""], 3])
def test_wrong_types(clauses):
    with pytest.raises(TypeError) as caught:
        Cnf(clauses)
    assert isinstance(caught.value, InputError)


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"clauses": [[1, 0]]}, "0 is not a literal"),
        ({"clauses": [[-(10**5000)]]}, "above the limit"),
        ({"num_vars": 1}, "variable 2 is above num_vars=1"),
        ({"num_vars": -1}, "num_vars must be from 0"),
        ({"num_vars": 10**11}, "num_vars must be from 0"),
        ({"num_vars": 2.0}, "must be an integer"),
        ({"names": {3: "c"}}, "outside 1..2"),
        ({"names": {1: 1}}, "must be a string"),
        ({"weights": {0: 1}}, "outside 1..2"),
        ({"weights": {1: float("inf")}}, "not a number"),
        ({"projection": [-1]}, "outside 1..2"),
        ({"num_inputs": 3}, "num_inputs"),
    ],
)
def test_wrong_values(arguments, error):
    with pytest.raises(InputError, match=error):
        Cnf([[1, -2]]).replace(**arguments)
