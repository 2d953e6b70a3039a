"""Work for the sanitizers on every path where threads share something of the kernel's."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import loenda
from loenda.counter._kernel import has_dense_arithmetic
from loenda.formula.families import all_interval_series, pigeonhole, random_ksat
from loenda.parallel.counting import count
from loenda.runtime.options import Options
from tests.counter import test_dense, test_joins, test_techniques
from tests.counter.test_answers import independent_sets_of_a_grid
from tests.counter.test_domains import encoded

GRID = independent_sets_of_a_grid(9), 770_548_397_261_707  # OEIS A006506
AIS9 = all_interval_series(9), 120  # OEIS A006967
EAGER = {"effort": 1, "table_vars": 0, "traded_glue": 1000}


def until_seen(figure, cnf, models, jobs, **switches):
    """Count until the workers have done what `figure` counts, however they are scheduled."""
    for _ in range(50):
        options = Options(switches=EAGER | switches)
        assert count(cnf, options, jobs=jobs) == models
        if options.stats.get(figure) and options.stats.get("cubes", 0) > 1:
            return
    raise AssertionError(f"the workers never had any {figure}")


def the_cache():
    alone = test_techniques.SEARCH_ALONE | {"later_plans": 0, "decomposition": 0}
    until_seen("cache_hits", *GRID, 3, **alone)
    until_seen("cache_evictions", *GRID, 2, **alone, cache_bytes=1 << 20)


def the_exchange_of_clauses():
    alone = test_techniques.SEARCH_ALONE | {"later_plans": 0, "pigeonholes": 0}
    until_seen("traded_clauses", pigeonhole(9, 8), 0, 4, **alone)


def sliced_joins():
    test_techniques.test_joins_in_slices_match_the_truth_table(3)
    test_joins.test_random_projections_match_the_truth_table(3)
    test_joins.test_threads_agree_on_the_conditions_that_they_make(5)


def dense_tables():
    if has_dense_arithmetic():
        switches = {"threads": 3, "sliced_rows": 20}
        test_dense.test_a_lattice_has_the_sum_of_its_transfer_matrix("signed", switches)


def workers_beside_the_other_methods():
    ladder = [(v, v + d) for v in range(30) for d in (1, 2) if v + d < 30]
    banned = [((u, c), (v, c)) for u, v in ladder for c in range(6)]
    colourings = encoded("exactly one", [6] * 30, banned)[0], 6 * 5 * 4**28
    for jobs in 2, 5:
        for cnf, models in AIS9, GRID, colourings:
            assert count(cnf, Options(switches=EAGER), jobs=jobs) == models


def the_public_functions():
    assert loenda.count(all_interval_series(10), jobs=2) == 296  # OEIS A006967
    cnf = random_ksat(Random(3), 18, 40)
    circuit = loenda.compile(cnf)

    def ask(literal):
        models = loenda.count(cnf, assume=[literal], engine="truth-table")
        assert circuit.count(assume=[literal]) == loenda.count(cnf, assume=[literal]) == models
        if models:
            assert circuit.marginals(assume=[literal])[abs(literal)] == (literal > 0)
            assert len(circuit.sample(20, assume=[literal])) == 20

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(ask, [*range(1, 19), *range(-18, 0)]))


WORK = [
    the_cache,
    the_exchange_of_clauses,
    sliced_joins,
    dense_tables,
    workers_beside_the_other_methods,
    the_public_functions,
]
