/*  Knights and knaves, with the predicates of the thesis. It needs only SWI-Prolog:

        swipl -g main -t halt examples/knights.pl

    Knights always tell the truth and knaves always lie. Ann says "we are all knaves", and Bob
    says "exactly one of us three is a knight". Cy says nothing. Who is what?
*/

:- use_module('../prolog/dpll_loenda').
:- use_module('../prolog/dpllp').
:- use_module('../prolog/knk').
:- use_module('../prolog/silur').

% A variable is true for a knight, and then so is what that person says.
puzzle([Ann, Bob, Cy], (Ann <=> -Ann & -Bob & -Cy) & (Bob <=> One)) :-
    One = (Ann v Bob v Cy) & -(Ann & Bob) & -(Ann & Cy) & -(Bob & Cy).

kind(1, knight).
kind(0, knave).

main :-
    puzzle(People, Formula),

    % dpllp/1 binds the variables like any other goal. kind/2 fills in those that it leaves open.
    forall(( dpllp(Formula), maplist(kind, People, Kinds) ),
           format("Ann is a ~w, Bob is a ~w, Cy is a ~w.~n", Kinds)),

    % To count, number the variables of the conjunctive normal form.
    konj_list(Formula, Symbolic),
    People = [1, 2, 3],
    maplist(maplist(is), Clauses, Symbolic),

    % silur shows each step. On a terminal, press Enter for the next one.
    setup_call_cleanup(sisse, dpll_loenda(Clauses, Count), valja),
    format("~d of the 8 assignments solve the puzzle.~n", [Count]).
