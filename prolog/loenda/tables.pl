:- module(loenda_tables,
          [ sum_out/3                   % +Formula, +Most, -Count
          ]).
:- use_module(library(apply), [foldl/4, include/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [member/2, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

/** <module> Counting by tables, for the checker of proofs

A set of variables is an integer, in which bit V is set if V is a member. An assignment is the set
of the variables that it makes true.

A table is t(Scope, Rows), and stands for the clauses that have gone into it. A row is
Assignments-Number. Its assignments are to the variables of Scope, and differ only on hidden ones.
Number is the weight of those assignments to the variables that were summed out, under which just
these can be extended to satisfy the clauses.
*/

%!  sum_out(+Formula, +Most, -Count) is semidet.
%
%   Formula is Variables-Clauses. The variables are summed out in their order. Each is V-True/False
%   with its weights, or V-hidden. Fails if a table would have more than Most variables.

sum_out(Variables-Clauses, Most, Count) :-
    findall(1 << V, member(V-hidden, Variables), Bits),
    foldl(unite, Bits, 0, Hidden),
    findall(Masks, ( member(Clause, Clauses), foldl(add_literal, Clause, c(0, 0), Masks) ), All),
    foldl(step(Hidden, Most), Variables, All-[], Left-Tables),
    foldl(join(Hidden), Tables, t(0, [[0]-1]), Whole),
    keep_models(Left, Whole, t(_, Rows)),
    findall(Number, member(_-Number, Rows), Numbers),
    sum_list(Numbers, Count).

% A clause is c(Positive, Negative), two sets of variables.
add_literal(L, c(P0, N0), c(P, N)) :-
    (   L > 0
    ->  P is P0 \/ (1 << L), N = N0
    ;   N is N0 \/ (1 << -L), P = P0
    ).

scope(t(Scope, _), Scope).
scope(c(P, N), Scope) :-
    Scope is P \/ N.

mentions(V, Thing) :-
    scope(Thing, Scope),
    getbit(Scope, V) =:= 1.

lies_within(Scope, Thing) :-
    scope(Thing, Own),
    Own /\ \Scope =:= 0.

unite(Set, Union0, Union) :-
    Union is Union0 \/ Set.

% All that mentions V becomes one table without it.
step(Hidden, Most, V-Weights, Clauses0-Tables0, Clauses-[Table|Tables]) :-
    partition(mentions(V), Clauses0, Own, Clauses),
    partition(mentions(V), Tables0, Inputs, Tables),
    findall(S, ( ( member(Thing, Own) ; member(Thing, Inputs) ), scope(Thing, S) ), Scopes),
    foldl(unite, [1 << V|Scopes], 0, Scope),
    popcount(Scope) =< Most,
    foldl(join(Hidden), Inputs, t(0, [[0]-1]), Joined),
    include(lies_within(Scope), Clauses0, Usable),  % to use a clause twice changes nothing
    widen(Hidden, Scope, Usable, Joined, Whole),
    forget(V, Weights, Whole, Table).

join(Hidden, t(Scope1, Rows1), t(Scope2, Rows2), t(Scope, Rows)) :-
    Scope is Scope1 \/ Scope2,
    Shared is Scope1 /\ Scope2,
    findall(Key-Row, ( member(Row, Rows1), key(Shared, Hidden, Row, Key) ), Keyed),
    grouped(Keyed, Groups),
    list_to_assoc(Groups, Index),
    findall(Both-Number,
            ( member(Bs-Second, Rows2),
              key(Shared, Hidden, Bs-Second, Key),
              get_assoc(Key, Index, Matches),
              member(As-First, Matches),
              setof(C, combined(Shared, As, Bs, C), Both),
              Number is First * Second
            ),
            Rows).

key(Shared, Hidden, [A|_]-_, Key) :-
    Key is A /\ Shared /\ \Hidden.

combined(Shared, As, Bs, C) :-
    member(A, As),
    member(B, Bs),
    (A xor B) /\ Shared =:= 0,
    C is A \/ B.

% Adds the variables of Scope that the table lacks, one at a time, and keeps the clauses' models.
widen(Hidden, Scope, Clauses, Table0, Table) :-
    keep_models(Clauses, Table0, t(Own, Rows)),
    (   Own =:= Scope
    ->  Table = t(Own, Rows)
    ;   Bit is 1 << lsb(Scope - Own),
        (   Bit /\ Hidden =:= 0
        ->  Values = [[0]-1, [Bit]-1]
        ;   Values = [[0, Bit]-1]
        ),
        join(Hidden, t(Bit, Values), t(Own, Rows), Wider),
        widen(Hidden, Scope, Clauses, Wider, Table)
    ).

keep_models(Clauses, t(Scope, Rows0), t(Scope, Rows)) :-
    include(lies_within(Scope), Clauses, Decided),
    findall(Models-Number,
            ( member(As-Number, Rows0), include(satisfies(Decided), As, Models), Models \== [] ),
            Rows).

satisfies(Clauses, A) :-
    forall(member(c(P, N), Clauses), (A /\ P) \/ (\A /\ N) =\= 0).

% Weighs the rows by the value of V, drops it, and adds up the rows that are then the same.
forget(V, Weights, t(Scope0, Rows0), t(Scope, Rows)) :-
    Scope is Scope0 - (1 << V),
    findall(Bs-Weighed,
            ( member(As-Number, Rows0),
              setof(B, A^( member(A, As), B is A /\ Scope ), Bs),
              weight(Weights, V, As, Weight),
              Weighed is Number * Weight
            ),
            Terms),
    grouped(Terms, Groups),
    findall(Bs-Sum, ( member(Bs-Numbers, Groups), sum_list(Numbers, Sum) ), Rows).

weight(hidden, _, _, 1).
weight(True/False, V, [A|_], Weight) :-
    (   getbit(A, V) =:= 1
    ->  Weight = True
    ;   Weight = False
    ).

grouped(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).
