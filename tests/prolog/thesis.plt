% Every query that the thesis prints, and every predicate of its appendix.
:- encoding(utf8).
:- use_module(library(abi)).
:- use_module(library(dpll)).
:- use_module(library(dpll_loenda)).
:- use_module(library(dpllp)).
:- use_module(library(knk)).
:- use_module(library(kontrolli)).
:- use_module(library(loe_cnf)).
:- use_module(library(propageeri)).
:- use_module(library(silur)).
:- use_module(library(vaartustus)).
:- use_module(library(valem)).

example([[-1, 2, -3], [-2, -4], [4]]).

example(F, S) :-
    example(Clauses),
    algvaartustus(Clauses, F, S, _).

trace_lines(Goal, Lines) :-
    with_output_to(string(Text), setup_call_cleanup(sisse, ignore(Goal), valja)),
    string_lines(Text, Lines).

:- begin_tests(printed_queries).

test('2.3.1 and 1.8', T == valem(4, 3, vc(c([], [1]), c([1], [2]), c([], [1]), c([3], [2])),
                                 cv(v([2], [1, 3]), v([], [2, 4]), v([4], [])))) :-
    teisenda([[-1, 2, -3], [-2, -4], [4]], T).
test('2.3.2', S =@= olek(v(_, _, _, _), c(_, _, _))) :-
    tyhi_olek(4, 3, S).
test('3.1.1', C == 3) :-
    dpll_loenda([[-1, 2, -3], [-2, -4], [4]], C).
test('3.1.2', Cs =@= [v(1, 0, 0, 1), v(0, 0, _, 1)]) :-
    findall(C, dpll([[-1, 2, -3], [-2, -4], [4]], C), Cs).
test('3.1.2 expanded', all(C == [v(1, 0, 0, 1), v(0, 0, 1, 1), v(0, 0, 0, 1)])) :-
    dpll([[-1, 2, -3], [-2, -4], [4]], C),
    term_variables(C, Free),
    maplist([X]>>member(X, [1, 0]), Free).
test('3.1.2 unbound', C =@= v(1, 1, _, 0)) :-
    once(dpll([[-1, 2, -3], [-2, -4]], C)).
test('3.1.2 no', fail) :-
    dpll([[-1], [1]], _).
test('3.1.2 dpllk', [A, B, C, D] == [1, 0, 0, 1]) :-
    once(dpllk([[-A, B, -C], [-B, -D], [D]])).
test('3.1.2 dpllp', [A, B, C, D] == [1, 0, 0, 1]) :-
    once(dpllp((-A v B v -C) & (B => -D) & D)).
test('3.2', C == 24) :-
    loe_cnf('examples/ais6.cnf', F),
    dpll_loenda(F, C).
test('3.3', C-Lines == v(1, 0, 0, 1)-[ "0 - Valem: [[2, -1, -3], [-2, -4], [4]]",
                                       "0 > Tõeseks valitud ühikliteraal 4",
                                       "1 - Valem: [[2, -1, -3], [-2]]",
                                       "1 > Tõeseks valitud ühikliteraal -2",
                                       "2 - Valem: [[-1, -3]]",
                                       "2 > Tõeseks valitud literaal 1",
                                       "3 - Valem: [[-3]]",
                                       "3 > Tõeseks valitud ühikliteraal -3",
                                       "4 - Valem: []" ]) :-
    trace_lines(dpll([[-1, 2, -3], [-2, -4], [4]], C), Lines).
test('1.4', Answers =@= [[_, _, 1], [0, 0, 0]]) :-
    findall([A, B, C], dpll((A v B) => C), Answers).
test('1.5', V1 =@= v(0, 1, _)) :-
    once(dpll([[1, 2, 3], [-1]], V1)).
test('1.12', W == (-A v C) & (-B v C)) :-
    knk((A v B) => C, W).
test(as_scanned, [C, V, A, B] == [3, v(0), 0, 1]) :-
    dp11_loenda([[1, 2]], C),
    dp11([[-1]], V),
    dp11k([[-A]]),
    dp11p(B).

:- end_tests(printed_queries).

:- begin_tests(appendix).

test(clause_variables, Found == [[2]-[1, 3], [4], [2, 4]]) :-
    example(F, _),
    klausli_muutujad(F, 1, Ps, Ns),
    klausli_pos_muutujad(F, 3, Positive),
    klausli_neg_muutujad(F, 2, Negative),
    Found = [Ps-Ns, Positive, Negative].
test(variable_clauses, Found == [[1]-[2], [3], [1]]) :-
    example(F, _),
    muutuja_klauslid(F, 2, Ps, Ns),
    pos_muutuja_klauslid(F, 4, Positive),
    neg_muutuja_klauslid(F, 3, Negative),
    Found = [Ps-Ns, Positive, Negative].
test(sizes, N-M == 4-3) :-
    example(F, _),
    muutujate_arv(F, N),
    klauslite_arv(F, M).
test(written_order_without_repeats, CV == cv(v([3, 1], [2, 1]))) :-
    teisenda([[3, -2, 1, 3, -1, -2]], valem(_, _, _, CV)).
test(state, S-Vs-Cs =@= olek(v(_, 0, _, _), c(_, _, 1))-[1, 3, 4]-[1, 2]) :-
    example(F, _),
    tyhi_vaartustus(F, S),
    vaartusta_muutuja(S, 2, 0),
    vaartusta_klausel(S, 3, 1),
    findall(I, muutuja_vaartuseta(S, I), Vs),
    findall(J, klausel_vaartuseta(S, J), Cs).
test(one_value_each, fail) :-
    tyhi_olek(1, 0, S),
    vaartusta_muutuja(S, 1, 0),
    vaartusta_muutuja(S, 1, 1).
test(algvaartustus, V == Part) :-
    algvaartustus([[1, 2]], _, olek(Part, _), V).
test(indekslist, Ps == [1-a, 2-b]) :-
    indekslist([a, b], Ps).
test(unassigned, all(J-Ps-Ns == [1-[]-[1, 3], 2-[]-[4], 3-[4]-[]])) :-
    example(F, S),
    vaartusta_muutuja(S, 2, 0),
    kl_vaartuseta_muutujad(F, J, S, Ps, Ns).
test(filter, Ms == [3, 1]) :-
    m_filtreeri_vaartuseta([3, 2, 1], olek(v(_, 1, _), c()), Ms).
test(vali_muutuja, all(L == [2, -2])) :-
    example(F, S),
    vaartusta_muutuja(S, 1, 0),
    vali_muutuja(F, S, L).
test(counters_nest, First-Second == 5-0) :-
    algseadista_loendur(A),
    nb_setval(A, 5),
    algseadista_loendur(B),
    maplist(nb_getval, [A, B], [First, Second]),
    maplist(nb_delete, [A, B]).
test(propageeri, Cf-Ct-S =@= 1-2-olek(v(0, _), c(0, 1, 1, _))) :-
    algvaartustus([[1], [-1], [-1, 2], [1, 2]], F, S, _),
    propageeri(-1, F, S, Cf, Ct).
test(kontrolli_stacks_units, O == yhik([-2, 3, 4])) :-
    algvaartustus([[-1, -2], [-1, 3], [4]], F, S, _),
    propageeri(1, F, S, 0, Ct),
    kontrolli(O, 1, F, S, Ct, [4]).
test(kontrolli_otherwise, First-Second == vali-sat) :-
    algvaartustus([[1, 2]], F, S, _),
    kontrolli(First, 0, F, S, 0, []),
    propageeri(1, F, S, 0, Ct),
    kontrolli(Second, 1, F, S, Ct, []).
test(konj_list, L == [[-A, C], [-B, C]]) :-
    konj_list((A v B) => C, L).
test(knk_keeps_tautologies, G == A v -A) :-
    knk(A v -A, G).
test(conflict_line, Lines == [ "0 - Valem: [[-1], [1]]", "0 > Tõeseks valitud ühikliteraal -1",
                               "0 < Konflikt" ]) :-
    trace_lines(dpll_loenda([[-1], [1]], _), Lines).
test(silent_when_off, Text == "") :-
    sisse,
    valja,
    with_output_to(string(Text), dpll_loenda([[1, 2]], _)).

:- end_tests(appendix).
