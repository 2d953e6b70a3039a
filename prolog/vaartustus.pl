:- module(vaartustus,
          [ tyhi_vaartustus/2,          % +F, -S
            tyhi_olek/3,                % +N, +M, -S
            muutuja_vaartuseta/2,       % +S, ?I
            klausel_vaartuseta/2,       % +S, ?I
            vaartusta_muutuja/3,        % +S, +I, +Value
            vaartusta_klausel/3         % +S, +I, +Value
          ]).
:- use_module(valem).

/** <module> The assignment (vaartustus)

The state of a search is olek(v(X1, ..., Xn), c(Y1, ..., Ym)): the values of the variables and
of the clauses (thesis, section 2.3.2). A value is 1, 0 or still unbound, so Prolog's own
backtracking undoes assignments.
*/

%!  tyhi_vaartustus(+F, -S) is det.
%
%   S is the state of formula F in which nothing has a value.

tyhi_vaartustus(F, S) :-
    muutujate_arv(F, N),
    klauslite_arv(F, M),
    tyhi_olek(N, M, S).

%!  tyhi_olek(+N:nonneg, +M:nonneg, -S) is det.
%
%   S is the empty state for N variables and M clauses.

tyhi_olek(N, M, olek(V, C)) :-
    compound_name_arity(V, v, N),
    compound_name_arity(C, c, M).

%!  muutuja_vaartuseta(+S, ?I) is nondet.
%!  klausel_vaartuseta(+S, ?I) is nondet.
%
%   Variable I, or clause I, has no value in S. Semidet if I is given; otherwise I ascends.

muutuja_vaartuseta(olek(V, _), I) :-
    arg(I, V, X),
    var(X).

klausel_vaartuseta(olek(_, C), I) :-
    arg(I, C, Y),
    var(Y).

%!  vaartusta_muutuja(+S, +I, +Value) is semidet.
%!  vaartusta_klausel(+S, +I, +Value) is semidet.
%
%   Gives variable I, or clause I, the Value 0 or 1. Fails if it has the other one.

vaartusta_muutuja(olek(V, _), I, Value) :-
    arg(I, V, Value).

vaartusta_klausel(olek(_, C), I, Value) :-
    arg(I, C, Value).
