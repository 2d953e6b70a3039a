% The suite of module loenda. The environment variable ROUTE names the route to test.
:- use_module(library(clpb)).
:- use_module(library(knk)).
:- use_module(library(loe_cnf)).
:- use_module(library(loenda)).

routed(Goal, Options) :-
    getenv('ROUTE', Route),
    call(Goal, [route(Route)|Options]).

count(F, Count, Options) :-
    routed(model_count(F, Count), Options).

% Variables 1 and 2 have names that need quotes, and 3 and 4 share theirs.
named_file(File) :-
    tmp_file_stream(utf8, File, Out),
    format(Out, "c 1 a, \"b\"=1~nc 2 true~nc 3 twin~nc 4 twin~np cnf 4 3~n1 2 0~n3 0~n-4 0~n", []),
    close(Out).

random_clpb(0, Leaves, F) :-
    !,
    random_member(F, Leaves).
random_clpb(Depth, Leaves, F) :-
    Less is Depth - 1,
    random_member(F-Parts, [~A-[A], (A + B)-[A, B], (A * B)-[A, B], (A # B)-[A, B],
                            (A =:= B)-[A, B], (A =\= B)-[A, B], (A =< B)-[A, B], (A >= B)-[A, B],
                            (A < B)-[A, B], (A > B)-[A, B], +([A, B, C])-[A, B, C],
                            *([A, B])-[A, B], card([0, 2-3], [A, B, C])-[A, B, C],
                            card([1], [A, B, C])-[A, B, C]]),
    maplist(random_clpb(Less, Leaves), Parts).

% Pigeons into five holes more: each set of holes that are taken leaves another problem.
pigeons(Pigeons, Clauses) :-
    Holes is Pigeons + 5,
    Last is Pigeons - 1,
    findall(Clause,
            (   between(0, Last, P),
                findall(X, ( between(1, Holes, H), X is P * Holes + H ), Clause)
            ;   between(1, Holes, H), between(1, Last, Q), between(0, Q, P), P < Q,
                X is -(P * Holes + H), Y is -(Q * Holes + H),
                Clause = [X, Y]
            ),
            Clauses).

random_formula(0, Leaves, F) :-
    !,
    random_member(F, Leaves).
random_formula(Depth, Leaves, F) :-
    Less is Depth - 1,
    random_member(F-Parts, [-A-[A], (A & B)-[A, B], (A v B)-[A, B], (A => B)-[A, B],
                            (A <=> B)-[A, B], (A xor B)-[A, B]]),
    maplist(random_formula(Less, Leaves), Parts).

value(X, X) :- integer(X).
value(-A, X) :- value(A, Y), X is 1 - Y.
value(F, X) :-
    F =.. [Op, A, B],
    value(A, Y),
    value(B, Z),
    memberchk(Op-Expression, [(&)-(Y /\ Z), (v)-(Y \/ Z), (=>)-((1 - Y) \/ Z), (xor)-(Y xor Z),
                              (<=>)-(1 - (Y xor Z))]),
    X is Expression.

truth_table(F, Count) :-
    term_variables(F, Vs),
    aggregate_all(count, ( maplist(between(0, 1), Vs), value(F, 1) ), Count).

:- begin_tests(model_count).

test(counts, [ forall(member(F-Options-Expected,
                             [ []-[]-1, [[]]-[]-0, [[1, 3]]-[]-6, [[1, 2]]-[num_vars(4)]-12,
                               [[1, 2]]-[assume([-1])]-1,
                               [[1, 2], [3, 4]]-[project([1, 2])]-3,
                               [[1, 2]]-[project([])]-1,
                               [[1, 2]]-[weights([1-0.3, -2-3/5])]-29r50,
                               [[1, 2]]-[weights([1-(-0.5), -1-1r4])]-(-3r4),
                               [[1]]-[weights([1-1.0e-30])]-1r1000000000000000000000000000000,
                               ((a v b) => c)-[]-5, (true & -false)-[]-1,
                               ('a 0\n; $(b)' v c)-[timeout(300)]-3,
                               (A & B v -A & C)-[project([A, B]), assume([-C])]-1,
                               (A v b)-[weights([A-0.1, -b-0.25]), project([A, b])]-31r40
                             ])),
               Count == Expected ]) :-
    count(F, Count, Options).
test(file, Count == 24) :-
    loe_cnf('examples/ais6.cnf', F),
    count(F, Count, []).
test(file_read_by_python, [ forall(member(Options-Expected,
                                          [ []-3, [project([])]-1, [assume([-true])]-1,
                                            [project(['a, "b"=1', 3]), assume([-(4)])]-2,
                                            [weights([-'a, "b"=1'-0.25, 2-1/3])]-5r6 ])),
                            Count == Expected ]) :-
    named_file(File),
    count(file(File), Count, Options).
test(lists_of_dpllk, Counts == [3, 4]) :-
    count([[-_A, B, -_C], [-B, -D], [D]], First, []),
    count([[1, _], [0, a], [b, -a, -(0)], [b, -b], [a, 0]], Second, [assume([~ -a])]),
    Counts = [First, Second].
test(operators_of_clpb, Marginals == Expected) :-
    % Each variable X stands for one random expression, so one call checks them all.
    set_random(seed(1)),
    Vs = [A, B, _, _],
    length(Random, 40),
    maplist(random_clpb(2, [0, 1|Vs]), Random),
    Fs = [A^(A * B), +([]), *([]), card([], Vs), card([5], Vs), card([0-9], Vs)|Random],
    maplist([F, X, X =:= F]>>true, Fs, Xs, Definitions),
    routed(formula_marginals(+([1|Vs]) * *(Definitions), [_, _, _, _|Marginals]), []),
    maplist({Vs}/[F, X, X-Share]>>( sat_count(+([1|Vs]) * F, N), Share is N rdiv 16 ),
            Fs, Xs, Expected).
test(beyond_dpll, Count =:= 3^10_000) :-
    findall([I, J], ( between(1, 10_000, K), I is 2 * K, J is I - 1 ), F),
    count(F, Count, []).
test(long_fraction, Count == Weight) :-
    Weight is 1 rdiv 7^6000,
    count([[1]], Count, [weights([1-Weight])]).
test(no_distribution, Count =:= 4^200 - 3^200) :-
    length(Xs, 200),
    foldl([X, F0, X & _ v F0]>>true, Xs, 0, F),
    count(F, Count, []).
test(parity, Count =:= 2^100) :-
    length(Xs, 100),
    foldl([X, F0, X <=> F0]>>true, Xs, _, F),
    count(F, Count, []).
test(random_terms, [forall(between(1, 8, Seed)), Count == Expected]) :-
    set_random(seed(Seed)),
    random_formula(4, [0, 1, _, _, _, _, _, _], F),
    truth_table(F, Expected),
    count(F, Count, []).
test(binds_nothing, Count == 1) :-
    freeze(A, fail),
    count(A & B, Count, []),
    assertion(( var(A), \+ attvar(B) )).
test(timeout, Count == 3) :-
    pigeons(30, F),
    catch(( count(F, _, [timeout(0.2)]), fail ), time_limit_exceeded, true),
    count([[1, 2]], Count, []).
test(in_a_thread, Status == true) :-
    thread_create(count([[1, 2]], 3, []), Id),
    thread_join(Id, Status).
test(pythons_refusal, true(sub_atom(Message, _, _, _, limit))) :-
    catch(count([[99999999999]], _, []), error(system_error(_), context(_, Message)), true).
test(bad_input, [ forall(member(F-Options-Expected,
                                [ [[0]]-[]-domain_error(_, 0), [[1|_]]-[]-instantiation_error,
                                  [[_, 2]]-[]-type_error(literal, 2),
                                  'f.cnf'-[]-type_error(formula, _),
                                  'a v b'-[]-type_error(formula, _),
                                  "f.cnf"-[]-type_error(formula, _),
                                  'LICENSE'-[]-type_error(formula, _),
                                  file('absent.cnf')-[]-existence_error(_, _),
                                  file('LICENSE')-[]-system_error(loenda),
                                  a-[seed(1)]-domain_error(model_count_option, _),
                                  f(x)-[]-type_error(formula, _),
                                  [[3]]-[num_vars(2)]-domain_error(_, 2),
                                  a-[num_vars(2)]-domain_error(_, _),
                                  [[1]]-[asume([1])]-domain_error(model_count_option, _),
                                  [[1]]-[assume([-2])]-existence_error(variable, 2),
                                  [[1]]-[project([-1])]-existence_error(variable, -1),
                                  a-[project([b])]-existence_error(variable, b),
                                  _-[assume([_])]-existence_error(variable, _),
                                  a-[weights([a-2])]-domain_error(_, 2),
                                  a-[weights([a-1, a-0])]-domain_error(_, _),
                                  a-[weights([a-half])]-type_error(number, half),
                                  a-[timeout(0)]-domain_error(_, 0)
                                ])),
                  true(subsumes_term(Expected, Error)) ]) :-
    catch(count(F, _, Options), error(Error, _), true).

:- end_tests(model_count).

:- begin_tests(models_samples_and_marginals).

test(models, Sorted == Expected) :-
    F = (A & B v -C <=> A xor D),
    findall(Vs, ( routed(formula_model(F, M), []), pairs_keys_values(M, Vs, Vs) ), Found),
    msort(Found, Sorted),
    findall([A, B, C, D], ( maplist(between(0, 1), [A, B, C, D]), value(F, 1) ), Expected).
test(projected_models, set(M == [[1-0], [1-1]])) :-
    routed(formula_model([[1, 2, 3]], M), [project([1])]).
test(model_without_variables, all(M == [[]])) :-
    routed(formula_model([], M), []).
test(models_are_lazy, Count == 3) :-
    numlist(1, 200, Wide),
    aggregate_all(count, limit(3, routed(formula_model([Wide], _), [])), Count).
test(models_take_no_weights, error(domain_error(formula_model_option, _))) :-
    formula_model(a, _, [weights([a-1])]).
test(no_model, fail) :-
    member(Goal, [formula_model(a & -a, _), formula_samples(a & -a, 1, _),
                  formula_marginals(a & -a, _)]),
    routed(Goal, []).
test(negative_weight, error(system_error(loenda))) :-
    routed(formula_samples(a v b, 1, _), [weights([a-(-1), -a-5])]).
test(samples, Again == Models) :-
    Options = [seed(7), timeout(300), weights([a-0.9])],
    routed(formula_samples(a xor b, 400, Models), Options),
    msort(Models, Sorted),
    clumped(Sorted, [[a-0, b-1]-Rare, [a-1, b-0]-_]),
    assertion(between(15, 70, Rare)),
    formula_samples(a xor b, 400, Again, [route(command)|Options]).
test(marginals, Pairs == [rain-3r7, X-5r7, wet-1]) :-
    routed(formula_marginals(rain v X <=> wet, Pairs), [weights([rain-0.2, X-1/3]), assume([wet])]).
test(names_of_a_file, Pairs-Model == ['a, "b"=1'-2r3, true-2r3, 3-1, 4-0]-[true-1, 4-0]) :-
    named_file(File),
    routed(formula_marginals(file(File), Pairs), []),
    once(routed(formula_model(file(File), Model), [project([true, 4]), assume([-1])])).

:- end_tests(models_samples_and_marginals).
