% Checks queries against the answers that a page gives for them. test_queries.py sends both.

%!  check_queries is semidet.
%
%   Reads pairs Query-Answers of strings. An answer is what the query prints, and then `true`,
%   `false` or bindings, which are compared as terms. A binding with `...` in it is not compared.

check_queries :-
    read(Pairs),
    exclude(holds, Pairs, Wrong),
    Wrong == [].

holds(Query-Answers) :-
    term_string(Goal, Query, [variable_names(Names)]),
    length(Answers, Limit),
    with_output_to(string(Output), findall(Names, ( limit(Limit, Goal), put_code(0x1e) ), Found)),
    split_string(Output, "\x1e\", " \n", Printed),
    (   answers_match(Answers, Printed, Found)
    ->  true
    ;   format("?- ~w~n~w~ngave ~q~n", [Query, Output, Found]),
        fail
    ).

answers_match([], _, []).
answers_match([Answer|Answers], [Printed|Later], Found) :-
    string_concat(Printed, Text, Answer),
    term_string(Stated, Text, [variable_names(StatedNames)]),
    (   Stated == false
    ->  Found == []
    ;   Found = [Names|Rest],
        bindings_match(Stated, StatedNames, Names),
        answers_match(Answers, Later, Rest)
    ).

bindings_match(Stated, StatedNames, Names) :-
    comma_list(Stated, Bindings),
    partition(elided, Bindings, Elided, Whole),
    maplist(call, Whole),
    exclude(hidden(StatedNames, Elided), Names, Shown),
    maplist(stated(StatedNames), Shown, Expected),
    Expected =@= Shown.

elided(Binding) :-
    sub_term(Part, Binding),
    Part == '...'.

hidden(StatedNames, Elided, Name = Value) :-
    (   sub_atom(Name, 0, _, _, '_')
    ;   memberchk(Name = X, StatedNames),
        member(Y = _, Elided),
        X == Y,
        nonvar(Value)
    ).

stated(StatedNames, Name = _, Name = Value) :-
    ignore(memberchk(Name = Value, StatedNames)).
