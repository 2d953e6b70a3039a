:- module(kontrolli,
          [ kontrolli/6                 % -O, +L, +F, +S, +Ct, +Ys
          ]).
:- use_module(abi).
:- use_module(valem).
:- use_module(vaartustus).

/** <module> Choosing the kind of the next step (kontrolli)
*/

%!  kontrolli(-O, +L:integer, +F, +S, +Ct:nonneg, +Ys:list) is det.
%
%   Checks formula F just after literal L became true in state S; L is 0 before the first step.
%   Ct clauses are true, and Ys is the stack of unit literals that wait. O is one of
%
%     - sat
%       Every clause is true.
%     - yhik(Ls)
%       Make the first of Ls true; it has no value yet. Ls is Ys with the new unit literals on
%       top, in the order of their clauses.
%     - vali
%       There is no unit clause: choose a variable.

kontrolli(O, L, F, S, Ct, Ys) :-
    (   klauslite_arv(F, Ct)
    ->  O = sat
    ;   lyhenenud(L, F, Js),
        yhikliteraalid(Js, F, S, Stack, Ys),
        jata_vaartustatud(Stack, S, Ls),
        (   Ls == []
        ->  O = vali
        ;   O = yhik(Ls)
        )
    ).

% Only a clause that holds the complement of L can have become a unit.
lyhenenud(L, F, Js) :-
    (   L > 0
    ->  neg_muutuja_klauslid(F, L, Js)
    ;   L < 0
    ->  I is -L,
        pos_muutuja_klauslid(F, I, Js)
    ;   findall(J, klausli_muutujad(F, J, _, _), Js)
    ).

yhikliteraalid([], _, _, Ys, Ys).
yhikliteraalid([J|Js], F, S, Stack, Ys) :-
    (   klausel_vaartuseta(S, J),
        kl_vaartuseta_muutujad(F, J, S, Ps, Ns),
        ainus_literaal(Ps, Ns, Y)
    ->  Stack = [Y|Rest]
    ;   Stack = Rest
    ),
    yhikliteraalid(Js, F, S, Rest, Ys).

ainus_literaal([I], [], I).
ainus_literaal([], [I], L) :-
    L is -I.

% A literal that was pushed twice must be assigned once, or the depth would count it twice. It
% cannot be false: its clause would have ended the branch.
jata_vaartustatud([], _, []).
jata_vaartustatud([Y|Ys], S, Ls) :-
    I is abs(Y),
    (   muutuja_vaartuseta(S, I)
    ->  Ls = [Y|Ys]
    ;   jata_vaartustatud(Ys, S, Ls)
    ).
