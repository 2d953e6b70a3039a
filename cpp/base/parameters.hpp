// Every parameter of the counter, in one table. No setting changes a count, which the fuzzer
// checks. Python reads the table through counter/switches.py.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace loenda {

inline constexpr uint64_t no_bound = INT64_MAX;

// A row has the type, the name, the default, the least and the most, the values that the fuzzer
// draws beside the default, and the reason. Budgets are in steps, of which a second has about 10^8.
// clang-format off
#define LOENDA_PARAMETERS(ROW) \
  /* The schedule. */ \
  ROW(uint64_t, effort, 1'000'000, 0, no_bound, (1, 1, 30, 300, 3000), \
      "The steps of the opening search, which ends most formulas. All budgets follow it.") \
  ROW(uint64_t, opening_steps, 8, 0, 1000, (), \
      "The least of those for each literal. On a larger formula the opening would not get going.") \
  ROW(uint32_t, first_round, 12, 1, 1000, (1), \
      "The first round's budget and the shortest turn, in efforts. Planning takes about as long.") \
  ROW(uint32_t, round_growth, 4, 2, 1000, (2), \
      "How much longer each round is than the last, so that planning anew stays rare.") \
  ROW(uint32_t, good_weight, 6, 1, 1000, (1), \
      "The weight of a method that suits well, where a long shot has 1 and so costs a seventh.") \
  ROW(uint32_t, lead_weight, 30, 1, 1'000'000, (1), \
      "The weight of the leader. It leaves the search a sixth, in case the forecast is wrong.") \
  ROW(uint32_t, horizon, 32, 0, 1'000'000, (0, 1000), \
      "A leader expects its end within so many times the steps so far. Earlier, little is lost.") \
  ROW(uint32_t, turn_percent, 25, 1, 1000, (1, 300), \
      "How much the steps so far grow by a turn for each method. Shorter turns mean more pauses.") \
  ROW(uint32_t, patience_percent, 150, 0, 10'000, (0), \
      "How long work that cannot pause may take, against the method's share of the steps so far.") \
  ROW(uint32_t, memory_percent, 88, 1, 100, (), \
      "The most of the memory that one method may hold, so that planning and others get some.") \
  /* Planning. A part is a divisor of the round's budget. */ \
  ROW(uint64_t, literal_steps, 20, 0, 10'000, (), \
      "The steps for each literal that a pass or a decomposition gets on top, to get through.") \
  ROW(uint64_t, pass_part, 4, 1, no_bound, (), \
      "For each pass of the first preprocessing. Few passes use it up.") \
  ROW(uint64_t, retry_part, 16, 1, 1'000'000, (1), \
      "For each pass of a later one, which is tried if a pass was cut short.") \
  ROW(uint64_t, last_retry_part, 256, 1, 1'000'000, (), \
      "The same at its least. It shrinks to this while the tries find next to nothing.") \
  ROW(uint32_t, retry_percent, 2, 0, 100, (), \
      "The counted variables that a try must remove, for that not to happen.") \
  ROW(uint32_t, restart_percent, 10, 0, 100, (0), \
      "The variables that later preprocessing must remove to be worth starting the methods anew.") \
  ROW(uint64_t, retry_memory_part, 64, 1, no_bound, (), \
      "A try that gained less is kept for the next one, if it takes this part of the memory.") \
  ROW(uint64_t, decomposition_part, 8, 1, no_bound, (), \
      "For a narrower decomposition. One bit of width is worth half of the rest of the count.") \
  ROW(uint64_t, dense_part, 64, 1, no_bound, (), \
      "The same at its least. It shrinks to this while tries fail, or if the formula is dense.") \
  ROW(uint32_t, conflicts_per_hit, 2, 0, 1000, (), \
      "With more conflicts for each cache hit, only joins gain by a new decomposition.") \
  /* Which methods suit a plan. */ \
  ROW(uint64_t, joins, 1, 0, no_bound, (0, 10'000), \
      "Multiplies the share of joins.") \
  ROW(uint32_t, join_width, 40, 0, 64, (), \
      "Joins need a lower width, or their rows would not fit. Under a projection, 63 will do.") \
  ROW(uint32_t, thin_ratio, 6, 0, 1000, (), \
      "Under a projection, joins suit well if there are so many times more variables than width.") \
  ROW(uint64_t, dense, 1, 0, no_bound, (0, 10'000), \
      "Multiplies the share of dense tables, and their reach. With 0, a network is its clauses.") \
  ROW(uint32_t, dense_width, 32, 0, 36, (), \
      "Dense tables need a lower width, or they would not fit.") \
  ROW(uint64_t, domains, 1, 0, no_bound, (0, 10'000), \
      "Multiplies the share of finite domains. Above 1, small domains will do.") \
  ROW(uint32_t, domain_tenths, 25, 0, 640, (), \
      "The least mean size of the domains, in tenths. With two values, the search is better.") \
  ROW(uint64_t, lookahead, 1, 0, no_bound, (1, 0, 2, 20), \
      "Multiplies the share of the lookahead. Above 1, any formula will do.") \
  ROW(uint64_t, lookahead_vars, 600, 0, no_bound, (), \
      "The most variables for the lookahead. Larger random formulas are out of anyone's reach.") \
  ROW(uint32_t, refuting_conflicts, 8, 0, 1000, (), \
      "The lookahead needs the search to meet more conflicts than this for each decision.") \
  ROW(uint64_t, input_order, 1, 0, no_bound, (0, 100), \
      "Multiplies the share of the input's order.") \
  ROW(uint32_t, order_hit_percent, 30, 0, 1000, (), \
      "The cache hits for 100 decisions below which it leaves, as does the symmetric search.") \
  ROW(uint64_t, symmetry, 1, 0, no_bound, (0, 30, 10'000), \
      "Multiplies the share of the symmetric search. Above 1, any formula will do.") \
  ROW(uint32_t, alike_literals, 6, 0, UINT32_MAX, (), \
      "It needs so many literals for each kind that it can tell apart, or most are not moved.") \
  ROW(uint32_t, symmetry_bits, 12, 0, UINT32_MAX, (), \
      "It needs two to the power of so many symmetries, to make up for the cost of its keys.") \
  /* Diagrams. */ \
  ROW(uint64_t, diagrams, 1, 0, no_bound, (1, 0, 10'000), \
      "Multiplies the share of diagrams. Above 1, they suit well whatever they forecast.") \
  ROW(uint32_t, gate_percent, 80, 0, 101, (0, 101), \
      "The share of clauses in gates for diagrams to forgo preprocessing; with 0 they always do.") \
  ROW(uint64_t, diagram_literals, 300'000, 0, no_bound, (), \
      "The most literals for diagrams. Looking for the gates of more would delay the others.") \
  ROW(uint32_t, diagram_inputs, 4000, 0, 10'000, (), \
      "The most variables of one diagram, as its operations recurse that deep.") \
  ROW(uint32_t, diagram_horizon, 4, 0, 1000, (), \
      "Diagrams suit well if they expect their end within so many times the steps so far.") \
  ROW(uint32_t, diagram_part, 32, 1, 1000, (), \
      "If it is so many times further off still, they wait, but for this part of the steps.") \
  ROW(uint32_t, sifted_nodes, 4000, 0, UINT32_MAX, (0, 0, 10), \
      "The fewest nodes that are worth looking for a better order of the variables.") \
  ROW(uint32_t, sifting, 2, 0, 1'000'000, (0, 1000), \
      "That may take so many times the steps that building would have taken without it.") \
  /* Several jobs. */ \
  ROW(uint32_t, threads_after, 1, 0, 1000, (), \
      "The efforts that a method has before threads take over. Planning may have made it easy.") \
  ROW(uint32_t, executor_after, 12, 0, 1000, (), \
      "The same for an executor, which costs more to start.") \
  ROW(uint32_t, task_percent, 10, 0, 1000, (), \
      "A task's length against a worker's steps so far. So long may others wait for a split.") \
  ROW(uint64_t, shortest_task, 5'000'000, 1, no_bound, (), \
      "The least steps of a task, which must outweigh the sending.") \
  ROW(uint64_t, longest_task, 6'000'000'000, 1, no_bound, (), \
      "The most, about a minute's work, which is what a lost worker can cost.") \
  ROW(uint64_t, pause_steps, 1'000'000, 1, no_bound, (), \
      "Where a pause loses nothing, one of the workers pauses after so many steps of each.") \
  ROW(uint32_t, piece_patience, 4, 1, 256, (), \
      "How many times as long a task may take, to find a solution over finite domains.") \
  ROW(uint64_t, most_factors, 64, 1, no_bound, (), \
      "The most independent parts that workers count apart. The small ones share the last.") \
  ROW(uint32_t, most_threads, 16, 1, 64, (), \
      "The most threads for joins, where each needs a copy of the smaller relations.") \
  ROW(uint64_t, threads, 1, 0, no_bound, (2, 3), \
      "The cores that a turn may use. The number of jobs multiplies it.") \
  ROW(uint64_t, sliced_rows, 1 << 15, 0, no_bound, (0, 0, 20), \
      "The fewest rows of a bag that are worth starting threads for.") \
  ROW(bool, later_plans, 1, 0, 1, (1, 0), \
      "Whether planning and the other methods go on beside workers.") \
  ROW(bool, commons, 1, 0, 1, (1, 0), \
      "Whether workers that are threads share a cache and learned clauses.") \
  ROW(uint32_t, traded_glue, 4, 0, UINT32_MAX, (0, 1000), \
      "The highest glue of a clause that threads pass on. Others cost more than they save.") \
  /* The solver. */ \
  ROW(bool, learning, 1, 0, 1, (1, 1, 0), \
      "Whether the search learns clauses. Under a projection it always does.") \
  ROW(uint64_t, learned_clauses, 1500, 0, no_bound, (1, 10), \
      "The clauses that are kept before half are first forgotten.") \
  ROW(uint64_t, learned_per_var, 12, 0, 1'000'000, (0, 0, 1'000'000), \
      "That number grows by at most so many for each variable, or propagation would slow down.") \
  ROW(uint64_t, learned_per_conflict, 32, 1, 1000, (1), \
      "And by so many for each conflict of a call to the solver, as hard calls need more.") \
  ROW(bool, shrinking, 1, 0, 1, (1, 0), \
      "Whether learned clauses are shrunk to one literal for each level.") \
  ROW(uint64_t, restart_turn, 1000, 0, no_bound, (0, 1, 5), \
      "The conflicts before the way of restarting first changes; 0 keeps it.") \
  ROW(uint64_t, distillation, 2000, 0, no_bound, (0, 1, 10), \
      "The conflicts between vivifications of learned clauses; 0 makes none.") \
  /* The search. */ \
  ROW(bool, idle_gates, 1, 0, 1, (1, 0), \
      "Whether components leave out the gates that nothing needs.") \
  ROW(uint64_t, cache_bytes, uint64_t(1) << 60, 0, no_bound, (0, 600, 4000, 50'000), \
      "A cap on each cache below the memory limit, so that small formulas can meet eviction.") \
  ROW(uint64_t, table_vars, 12, 0, no_bound, (0, 0, 3, 7, 16, 40), \
      "The largest component for a truth table, at first. Up to here tables nearly always win.") \
  ROW(bool, table_growth, 1, 0, 1, (1, 0), \
      "Whether that size adapts to the formula.") \
  ROW(uint64_t, wide_tables, 20, 0, no_bound, (0, 9, 99), \
      "The fewest variables for a table whose lines have several words.") \
  ROW(uint32_t, laziness, 24, 0, UINT32_MAX, (0, 1, 1), \
      "The splits in vain for each gain, before some are left out; 0 leaves out none.") \
  ROW(bool, pure_literals, 1, 0, 1, (1, 0), \
      "Whether a hidden variable that occurs with one sign takes it.") \
  /* Decompositions, and finite domains. */ \
  ROW(bool, decomposition, 1, 0, 1, (1, 0), \
      "Whether the plan has a tree decomposition.") \
  ROW(bool, dissection, 1, 0, 1, (1, 0), \
      "Whether separators from maximum flows are tried for it.") \
  ROW(uint32_t, annealing, 75, 0, 100, (0, 100), \
      "The percentage of the steps for a decomposition that go to improving the best candidate.") \
  ROW(uint32_t, refined_width, 128, 0, UINT32_MAX, (), \
      "The most width for that, and for orders from end to end. Wider ones guide too little.") \
  ROW(bool, colourings, 1, 0, 1, (1, 0), \
      "Whether finite domains are recognised as a graph colouring.") \
  /* Dense tables. */ \
  ROW(uint64_t, dense_row, 512, 1, 1 << 20, (2, 4, 16), \
      "The entries in a row that are enough. Those of several tables should fit the first cache.") \
  ROW(uint32_t, rotation_part, 8, 1, UINT32_MAX, (), \
      "This part of the expected steps goes to a better order of the multiplications.") \
  ROW(uint64_t, rotation_steps, 0, 0, no_bound, (100'000), \
      "The least steps for that, so that small formulas can meet it.") \
  ROW(uint64_t, deferred_steps, 100'000, 0, no_bound, (0), \
      "A network whose tables take more for all posteriors is compiled only when that is needed.") \
  /* Compiling and estimating. */ \
  ROW(uint64_t, compile_steps, 64'000'000, 1, no_bound, (), \
      "About a second of search for a circuit with all variables, before defined ones may go.") \
  ROW(uint32_t, completion_part, 4, 1, 1000, (), \
      "Another such attempt gets this part of the steps that the lack of that circuit has cost.") \
  ROW(uint32_t, network_attempts, 3, 1, 1000, (), \
      "A Bayesian network gets so many times the steps, as people ask about all of its states.") \
  ROW(uint32_t, network_clauses, 8000, 1, UINT32_MAX, (), \
      "It gets them once more for so many clauses, as its circuit grows with its tables.") \
  ROW(uint32_t, network_nodes, 4, 0, UINT32_MAX, (), \
      "With more nodes for each clause, a smaller circuit is worth looking for.") \
  ROW(uint32_t, head_start_ms, 500, 0, UINT32_MAX, (), \
      "The counter's processor time before an estimate hashes, so that easy formulas are exact.") \
  ROW(uint32_t, hashing_turn_ms, 250, 1, UINT32_MAX, (), \
      "The shortest turn of the hashing or the counter, where the two share a core.") \
  ROW(uint32_t, hashing_percent, 4, 0, 100, (), \
      "Such a turn against the time so far.") \
  /* The passes of preprocess/preprocess.hpp. */ \
  ROW(uint32_t, xor_percent, 70, 0, 1000, (1000), \
      "The most of its gates that a system of XORs may keep, for elimination to be worth it.") \
  ROW(uint64_t, xors, 16, 0, no_bound, (0, 1, 1), \
      "The fewest gates in such a system; the search manages smaller ones. 0 eliminates none.") \
  ROW(uint64_t, longest_clause, 100, 0, no_bound, (0, 2, 5), \
      "Longer clauses are split, as they would widen every decomposition; 0 splits none.") \
  ROW(uint64_t, clause_trees, 5, 0, no_bound, (0, 2, 3), \
      "Longer clauses are split if that narrows the decomposition; 0 splits none.") \
  ROW(bool, pigeonholes, 1, 0, 1, (1, 0), \
      "Whether tight pigeonhole constraints get the clauses that follow from them.") \
  ROW(bool, equivalences, 1, 0, 1, (1, 0), \
      "Whether equivalent literals are merged.") \
  ROW(bool, equal_gates, 1, 0, 1, (1, 0), \
      "Whether conjunctions of the same inputs are merged.") \
  ROW(bool, probing, 1, 0, 1, (1, 0), \
      "Whether each literal is propagated, to find units and equivalences.") \
  ROW(bool, backbone, 1, 0, 1, (1, 0), \
      "Whether the literals that hold in every model are looked for.") \
  ROW(bool, vivification, 1, 0, 1, (1, 0), \
      "Whether clauses are shortened by propagation.") \
  ROW(bool, elimination, 1, 0, 1, (1, 0), \
      "Whether variables that do not affect the count are resolved away.") \
  ROW(bool, free_elimination, 1, 0, 1, (1, 0), \
      "Whether that may join variables which shared no clause, if a trial shows a gain.") \
  ROW(uint32_t, growth, 16, 0, UINT32_MAX, (0, 2), \
      "The most clauses that eliminating a variable may add, at the end.") \
  ROW(bool, definability, 1, 0, 1, (1, 0), \
      "Whether variables that the others define stop being counted.") \
  ROW(bool, sparsification, 1, 0, 1, (1, 0), \
      "Whether implied clauses are removed, if that narrows the decomposition.")
// clang-format on

using Changes = std::map<std::string, int64_t>;

struct Parameters {
  struct Row {
    const char* name;
    uint64_t standard, least, most;
    std::vector<uint64_t> draws;
    const char* reason;
  };
  static std::vector<Row> table();
  // The defaults with some changes. An unknown name or a value out of range is an invalid_argument.
  static Parameters with(const Changes& changes);

#define LOENDA_MEMBER(type, name, standard, ...) type name = standard;
  LOENDA_PARAMETERS(LOENDA_MEMBER)
#undef LOENDA_MEMBER
};

}  // namespace loenda
