:- module(loenda_parities,
          [ parity_clauses/2,           % +Parities, -Clauses
            parities_leave/5            % +Old, +Shown, +Hidden, +New, -Free
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/2, max_list/2, member/2]).

/** <module> Parities, for the checker of proofs

A parity is a list of literals, of which an odd number is true. As an equation modulo 2 it is a
row: an integer in which bit 0 is the constant, and each variable has another bit.
*/

%!  parity_clauses(+Parities, -Clauses) is det.
%
%   A parity's clauses are its literals, with an even number of them negated.

parity_clauses(Parities, Clauses) :-
    findall(Clause,
            ( member(Parity, Parities),
              length(Parity, Length),
              Last is (1 << Length) - 1,
              between(0, Last, Negated),
              popcount(Negated) mod 2 =:= 0,
              signed(Parity, Negated, Clause)
            ),
            Clauses).

signed([], _, []).
signed([L|Ls], Negated, [Signed|Rest]) :-
    Signed is L * (1 - 2 * (Negated /\ 1)),
    Later is Negated >> 1,
    signed(Ls, Later, Rest).

%!  parities_leave(+Old, +Shown, +Hidden, +New, -Free) is semidet.
%
%   New holds just where some values of the variables Shown and Hidden make Old hold. The variables
%   Shown then have 2^Free such assignments.

parities_leave(Old, Shown, Hidden, New, Free) :-
    findall(V, ( member(Ps, [Old, New]), member(P, Ps), member(L, P), V is abs(L) ), Vs),
    append([[0], Vs, Shown, Hidden], All),
    max_list(All, N),
    maplist(echelon(bits(N, Shown, Hidden)), [Old, New], [Before, After]),
    include(begins_within(0, N), Before, Left),
    implies(After, Left),
    implies(Before, After),
    include(begins_within(N + 1, 2 * N), Before, Defining),
    maplist(length, [Shown, Defining], [Going, Defined]),
    Free is Going - Defined.

% Rows with the same solutions, of which no two have the same highest bit.
echelon(Bits, Parities, Rows) :-
    foldl(add_row(Bits), Parities, [], Rows).

add_row(Bits, Parity, Rows0, Rows) :-
    foldl(add_literal(Bits), Parity, 1, Row),
    reduced(Rows0, Row, Rest),
    (   Rest =:= 0
    ->  Rows = Rows0
    ;   Rows = [Rest|Rows0]
    ).

% The variables that stay have the bits 1 to N. Those of Shown come next, and Hidden last.
add_literal(bits(N, Shown, Hidden), L, Row0, Row) :-
    V is abs(L),
    (   memberchk(V, Hidden)
    ->  Bit = 2 * N + V
    ;   memberchk(V, Shown)
    ->  Bit = N + V
    ;   Bit = V
    ),
    Row is Row0 xor (1 << Bit) xor ((1 - sign(L)) // 2).

reduced(Rows, Row, Rest) :-
    (   Row > 0,
        member(Other, Rows),
        msb(Other) =:= msb(Row)
    ->  Sum is Row xor Other,
        reduced(Rows, Sum, Rest)
    ;   Rest = Row
    ).

begins_within(Low, High, Row) :-
    msb(Row) >= Low,
    msb(Row) =< High.

% The row 1 has no solution, and so implies all.
implies(Rows, Others) :-
    (   memberchk(1, Rows)
    ->  true
    ;   forall(member(Row, Others), reduced(Rows, Row, 0))
    ).
