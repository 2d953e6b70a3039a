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
    margi_toeseks(Satisfied, S, 0, Ct),
    margi_vaaraks(Shortened, F, S, 0, Cf).

tautoloogia(F, J) :-
    muutuja_klauslid(F, _, Ps, Ns),
    ord_intersection(Ps, Ns, Both),
    member(J, Both).

margi_toeseks([], _, Ct, Ct).
margi_toeseks([J|Js], S, Ct0, Ct) :-
    (   klausel_vaartuseta(S, J)
    ->  vaartusta_klausel(S, J, 1),
        Ct1 is Ct0 + 1
    ;   Ct1 = Ct0
    ),
    margi_toeseks(Js, S, Ct1, Ct).

margi_vaaraks([], _, _, Cf, Cf).
margi_vaaraks([J|Js], F, S, Cf0, Cf) :-
    (   klausel_vaartuseta(S, J),
        klausli_muutujad(F, J, Ps, Ns),
        \+ moni_vaartuseta(Ns, S),
        \+ moni_vaartuseta(Ps, S)
    ->  vaartusta_klausel(S, J, 0),
        Cf1 is Cf0 + 1
    ;   Cf1 = Cf0
    ),
    margi_vaaraks(Js, F, S, Cf1, Cf).

moni_vaartuseta([I|Is], S) :-
    (   muutuja_vaartuseta(S, I)
    ->  true
    ;   moni_vaartuseta(Is, S)
    ).
