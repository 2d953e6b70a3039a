% The suite of module loenda. The environment variable ROUTE names the route to test.
:- use_module(library(knk)).
:- use_module(library(loe_cnf)).
:- use_module(library(loenda)).

count(F, Count, Options) :-
    getenv('ROUTE', Route),
    model_count(F, Count, [route(Route)|Options]).

% Pigeons into one hole fewer: every resolution proof of that is exponential.
pigeons(Holes, Clauses) :-
    findall(Clause,
            (   between(0, Holes, P),
                findall(X, ( between(1, Holes, H), X is P * Holes + H ), Clause)
            ;   between(1, Holes, H), between(1, Holes, Q), between(0, Q, P), P < Q,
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
                                [ [[0]]-[]-domain_error(_, 0), [[_]]-[]-instantiation_error,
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
