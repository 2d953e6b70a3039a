:- module(dpllp,
          [ dpllp/1,                    % +F
            dpllk/1,                    % +Clauses
            dpll/1,                     % +FormulaOrClauses
            dp11p/1,                    % +F
            dp11k/1,                    % +Clauses
            op(350, xfy, &),
            op(550, xfy, v),
            op(650, xfy, =>),
            op(660, xfy, <=>)
          ]).
:- use_module(abi).
:- use_module(dpll, [dpll/2]).
:- use_module(knk, [konj_list/2]).
:- autoload(library(apply), [exclude/3, maplist/3, partition/4]).
:- autoload(library(error), [must_be/2, type_error/2]).
:- autoload(library(lists), [append/3, member/2]).
:- autoload(library(pairs), [pairs_keys_values/3]).

/** <module> DPLL over Prolog variables

Binds the variables of a formula to 1 (true) and 0 (false), so that the solver can be a goal of
any Prolog program (thesis, section 3.1.2). Module knk describes the operators.
*/

%!  dpllp(+F) is nondet.
%
%   Binds variables of formula F so that it is true. The answers are disjoint, and a variable
%   that the search did not reach stays unbound. One that is 0 or 1 already is a constant.

dpllp(F) :-
    konj_list(F, Clauses),
    dpllk(Clauses).

%!  dpllk(+Clauses:list) is nondet.
%
%   As dpllp/1, for a list of lists of literals X and -X. The search numbers the variables by
%   first appearance, taking each clause's positive literals first.
%
%   @error type_error unless each literal is a variable, a constant or the negation of one.

dpllk(Clauses) :-
    must_be(list, Clauses),
    maplist(korrasta, Clauses, Ordered),
    exclude(toene, Ordered, Open),
    term_variables(Open, Variables),
    copy_term_nat(Variables-Open, Numbers-Copy),
    indekslist(Numbers, Pairs),
    pairs_keys_values(Pairs, Numbers, Numbers),
    maplist(maplist(arvuks), Copy, Numbered),
    dpll(Numbered, V),
    compound_name_arguments(V, v, Variables).

% Ordered has Clause's positive literals first, and lacks its false constants.
korrasta(Clause, Ordered) :-
    must_be(list, Clause),
    maplist(literaal, Clause, Literals),
    exclude(==(0), Literals, Possible),
    partition(compound, Possible, Negative, Positive),
    append(Positive, Negative, Ordered).

literaal(Term, L) :-
    (   knk:kuju(Term, literaal(L)),
        \+ nimega(L)
    ->  true
    ;   type_error(literal, Term)
    ).

% An atom cannot be bound.
nimega(L) :-
    (   compound(L)
    ->  L = -X,
        atom(X)
    ;   atom(L)
    ).

toene(Clause) :-
    member(L, Clause),
    L == 1.

arvuks(Term, L) :-
    L is Term.

%!  dpll(+F) is nondet.
%
%   The name under which the thesis's appendix lists both: dpllk/1 for a list, else dpllp/1.

dpll(F) :-
    (   is_list(F)
    ->  dpllk(F)
    ;   dpllp(F)
    ).

%!  dp11p(+F) is nondet.
%!  dp11k(+Clauses:list) is nondet.
%
%   dpllp/1 and dpllk/1, as the scanned thesis spells them.

dp11p(F) :-
    dpllp(F).

dp11k(Clauses) :-
    dpllk(Clauses).
