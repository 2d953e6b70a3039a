% Reads each file that is named on the command line, and prints the outcomes as lines of JSON.
:- use_module(library(loe_cnf)).

:- dynamic warned/0.

user:message_hook(loe_cnf(_, _, _), warning, _) :-
    assertz(warned).

outcomes :-
    current_prolog_flag(argv, [Lenient|Files]),
    forall(member(File, Files), outcome(File, Lenient)),
    \+ ( stream_property(_, file_name(Name)), memberchk(Name, Files) ).

outcome(File, Lenient) :-
    retractall(warned),
    catch(( loe_cnf(File, Clauses, [lenient(Lenient)]),
            ( warned -> Kind = warned ; Kind = read ),
            format('["~w", ~w]~n', [Kind, Clauses])
          ),
          error(Error, Context),
          refusal(Error, Context)).

refusal(representation_error(What), _) :-
    format('["refused", "~w"]~n', [What]).
refusal(syntax_error(_), Context) :-
    ( Context = file(_, Line, _, _) -> true ; Line = 0 ),
    format('["error", ~d]~n', [Line]).
