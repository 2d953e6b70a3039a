:- module(loenda_child, []).
:- use_module(serve).
:- use_module(library(apply), [foldl/4]).
:- set_prolog_flag(optimise, true).     % for this file only

/** <module> A session in a swipl child process

Messages are lines of JSON, which for lists of integers and texts is Prolog's syntax too. They are
read as terms and never called.
*/

:- public main/0.

main :-
    current_input(In),
    current_output(Out),
    set_stream(In, encoding(utf8)),
    set_stream(Out, encoding(utf8)),
    set_stream(Out, buffer(full)),
    prompt(_, ''),
    thread_create(listen(In), _, [detached(true)]),
    serve(reply(Out)).

%   A thread of its own reads, so that a busy child still ends when its parent is gone.

listen(In) :-
    catch(forward(In), Ball, print_message(error, Ball)),
    halt(1).

forward(In) :-
    repeat,
    read_term(In, Message, [double_quotes(atom), module(system)]),
    (   Message == end_of_file
    ->  !
    ;   thread_send_message(main, Message),
        fail
    ).

reply(Out, Data) :-
    json(Data, Out),
    nl(Out),
    flush_output(Out).

%   Python will not parse a very long decimal, so a large integer goes as {"hex": Digits}.

json(Data, Out) :-
    (   (   small(Data)
        ;   all_small(Data)
        )
    ->  write(Out, Data)
    ;   integer(Data)
    ->  format(Out, '{"hex":"~16r"}', [Data])
    ;   Data = [First|Rest]
    ->  put_char(Out, '['),
        json(First, Out),
        elements(Rest, Out)
    ;   foldl(replace, ["\\"-"\\\\", "\""-"\\\"", "\n"-"\\n"], Data, Escaped),
        format(Out, '"~w"', [Escaped])
    ).

small(Data) :-
    integer(Data),
    abs(Data) < 1 << 62.

all_small([]).
all_small([Data|Rest]) :-
    small(Data),
    all_small(Rest).

elements([], Out) :-
    put_char(Out, ']').
elements([Data|Rest], Out) :-
    put_char(Out, ','),
    json(Data, Out),
    elements(Rest, Out).

replace(Old-New, Text0, Text) :-
    atomic_list_concat(Parts, Old, Text0),
    atomic_list_concat(Parts, New, Text).
