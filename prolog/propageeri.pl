:- module(propageeri,
          [ propageeri/5                % +L, +F, +S, -Cf, -Ct
          ]).
:- use_module(valem).
:- use_module(vaartustus).
:- autoload(library(lists), [member/2]).
:- autoload(library(ordsets), [ord_intersection/3]).
:- set_prolog_flag(optimise, true).     % compiles this file's arithmetic

/** <module> Making a literal true (propageeri)

Invariant: a clause has the value 1 exactly if it is a tautology or holds a true literal, and
the value 0 exactly if all of its literals are false. So the unassigned literals of a clause
without a value are all that is left of it.
*/

%!  propageeri(+L:integer, +F, +S, -Cf:nonneg, -Ct:nonneg) is semidet.
%
%   Makes literal L true in S. Cf clauses of F become false by that, and Ct true. Fails if L is
%   false already.
%
%   L = 0 starts a search: empty clauses become false and tautologies true. Otherwise a
%   tautology would make the search branch on every variable below its own.

propageeri(L, F, S, Cf, Ct) :-
    (   L > 0
    ->  vaartusta_muutuja(S, L, 1),
        muutuja_klauslid(F, L, Satisfied, Shortened)
    ;   L < 0
    ->  I is -L,
        vaartusta_muutuja(S, I, 0),
        muutuja_klauslid(F, I, Shortened, Satisfied)
    ;   findall(J, tautoloogia(F, J), Satisfied),
        findall(J, klausli_muutujad(F, J, [], []), Shortened)
    ),
    S = olek(V, C),
    margi_toeseks(Satisfied, C, 0, Ct),
    margi_vaaraks(Shortened, F, V, C, 0, Cf).

tautoloogia(F, J) :-
    muutuja_klauslid(F, _, Ps, Ns),
    ord_intersection(Ps, Ns, Both),
    member(J, Both).

% These loops are most of the search's work, so they read the state without module vaartustus.
margi_toeseks([], _, Ct, Ct).
margi_toeseks([J|Js], C, Ct0, Ct) :-
    arg(J, C, Y),
    (   var(Y)
    ->  Y = 1,
        Ct1 is Ct0 + 1
    ;   Ct1 = Ct0
    ),
    margi_toeseks(Js, C, Ct1, Ct).

margi_vaaraks([], _, _, _, Cf, Cf).
margi_vaaraks([J|Js], F, V, C, Cf0, Cf) :-
    arg(J, C, Y),
    (   var(Y),
        klausli_muutujad(F, J, Ps, Ns),
        koik_vaartustatud(Ns, V),
        koik_vaartustatud(Ps, V)
    ->  Y = 0,
        Cf1 is Cf0 + 1
    ;   Cf1 = Cf0
    ),
    margi_vaaraks(Js, F, V, C, Cf1, Cf).

koik_vaartustatud([], _).
koik_vaartustatud([I|Is], V) :-
    arg(I, V, X),
    nonvar(X),
    koik_vaartustatud(Is, V).
