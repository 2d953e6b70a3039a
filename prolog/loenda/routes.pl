:- module(loenda_routes,
          [ count/3                     % +Problem, +Options, -Count
          ]).
:- autoload(library(lists), [append/3, member/2]).
:- autoload(library(option), [option/2, option/3]).
:- autoload(library(process), [process_create/3, process_kill/2, process_wait/2]).

/** <module> The two ways to the compiled counter

Internal to module loenda. Both use only loenda's public interface, since the pack and the
Python package are installed apart and can be of different releases.
*/

%!  count(+Problem, +Options, -Count:rational) is det.
%
%   Problem is problem(Clauses, N, Weights, Shown), where Shown is a list or `all`.

count(Problem, Options, Count) :-
    option(timeout(Given), Options, inf),
    (   Given >= 1e9
    ->  Seconds = none
    ;   Seconds is float(Given)
    ),
    route(Options, Route),
    outcome(Route, Problem, Seconds, Outcome),
    result(Outcome, Count).

result([count, Numerator, Denominator], Count) :-
    !,
    Count is Numerator rdiv Denominator.
result([time, _], _) :-
    !,
    throw(time_limit_exceeded).
result([limit, Message], _) :-
    !,
    throw(error(resource_error(loenda), context(model_count/3, Message))).
result([error, Message], _) :-
    throw(error(system_error(loenda), context(model_count/3, Message))).

route(Options, Route) :-
    (   option(command(_), Options)
    ->  option(route(Asked), Options, command)
    ;   option(route(Asked), Options, auto)
    ),
    (   Asked \== command,
        janus_ready
    ->  Route = janus
    ;   Asked \== janus,
        command_file(Options, File)
    ->  Route = command(File)
    ;   missing(Asked, Options, Advice),
        throw(error(existence_error(route, Asked), context(model_count/3, Advice)))
    ).

missing(janus, _, Advice) :-
    !,
    (   ( current_predicate(janus:py_call/2) ; exists_source(library(janus)) )
    ->  Advice = 'the Python of library(janus) does not start or cannot `import loenda`; \c
                  activate loenda\'s virtual environment before starting swipl, \c
                  or leave out route(janus) to use the loenda command'
    ;   Advice = 'this SWI-Prolog has no library(janus), and the janus of `loenda doctor` only \c
                  lets Python start Prolog; leave out route(janus) to use the loenda command, \c
                  or use an SWI-Prolog that was built with janus'
    ).
missing(_, Options, Advice) :-
    option(command(File), Options),
    !,
    format(atom(Advice), '~w is not a program', [File]).
missing(_, _, 'install the Python package loenda, and put its command on PATH').

outcome(janus, problem(Clauses, N, Weights, Shown), Seconds, Outcome) :-
    % Janus passes a fraction as decimal text, which Python refuses beyond 4,300 digits.
    findall([L, A, B], ( member(L-Weight, Weights), rational(Weight, A, B) ), Triples),
    janus(py_call, [loenda_from_prolog:answer(Clauses, N, Triples, Shown, Seconds), Outcome]).
outcome(command(File), Problem, Seconds, Outcome) :-
    (   Seconds == none
    ->  Flags = []
    ;   Flags = ['--timeout', Seconds]
    ),
    setup_call_catcher_cleanup(
        process_create(File, [count, -|Flags],
                       [stdin(pipe(In)), stdout(pipe(Out)), stderr(pipe(Err)), process(Pid)]),
        once(converse(Problem, In, Out, Err, Pid, Status, Printed, Complaint)),
        Catcher,
        release(Catcher, Pid, [In, Out, Err])),
    command_outcome(Status, Printed, Complaint, Outcome).

                 /* Through janus */

:- dynamic shim_loaded/0.
:- volatile shim_loaded/0.

janus_ready :-
    shim_loaded,
    !.
janus_ready :-
    shim(Lines),
    atomic_list_concat(Lines, '\n', Source),
    catch(( janus_loaded,
            janus(py_module, [loenda_from_prolog, Source])
          ),
          error(_, _),
          fail),
    assertz(shim_loaded).

% Inside Python, janus is loaded already and is not in the library.
janus_loaded :-
    (   current_predicate(janus:py_call/2)
    ->  true
    ;   exists_source(library(janus)),
        use_module(library(janus), [])
    ).

% Not a direct call, which the checker would report as undefined where janus is absent.
janus(Name, Arguments) :-
    Goal =.. [Name|Arguments],
    call(janus:Goal).

% library(janus) enters a virtual environment without reading its .pth files, on which an
% editable install depends.
shim([ 'import os, site, sys',
       'from fractions import Fraction',
       'if "loenda" not in sys.modules and sys.prefix == os.environ.get("VIRTUAL_ENV"):',
       '    for folder in site.getsitepackages([sys.prefix]):',
       '        site.addsitedir(folder)',
       'from loenda import LimitError, LoendaError, count',
       'def answer(clauses, num_vars, triples, shown, seconds):',
       '    try:',
       '        found = count(',
       '            clauses,',
       '            num_vars=num_vars,',
       '            weights={literal: Fraction(a, b) for literal, a, b in triples} or None,',
       '            project=None if shown == "all" else shown,',
       '            timeout=None if seconds == "none" else seconds,',
       '        )',
       '    except TimeoutError as error:',
       '        return ["time", str(error)]',
       '    except LoendaError as error:',
       '        return ["limit" if isinstance(error, LimitError) else "error", str(error)]',
       '    return ["count", found.numerator, found.denominator]'
     ]).

                 /* Through the command */

command_file(Options, File) :-
    (   option(command(Given), Options)
    ->  atom_string(Name, Given),
        (   sub_atom(Name, _, _, _, /)
        ->  Spec = Name
        ;   Spec = path(Name)
        )
    ;   Spec = path(loenda)
    ;   % Where `make setup` puts it in a checkout.
        \+ option(command(_), Options),
        module_property(loenda_routes, file(Here)),
        file_directory_name(Here, Folder),
        atom_concat(Folder, '/../../.venv/bin/loenda', Spec)
    ),
    absolute_file_name(Spec, File, [access(execute), extensions(['', exe]), file_errors(fail)]).

converse(Problem, In, Out, Err, Pid, Status, Printed, Complaint) :-
    % If the command stops reading, its exit status says why.
    catch(( write_dimacs(In, Problem), close(In) ), error(io_error(_, _), _), true),
    read_string(Out, _, Printed),
    read_string(Err, _, Complaint),
    process_wait(Pid, Status).

% An interrupt or a time limit of the caller's must not leave the counter running.
release(Catcher, Pid, Streams) :-
    (   Catcher == exit
    ->  true
    ;   catch(( process_kill(Pid, kill), process_wait(Pid, _) ), error(_, _), true)
    ),
    forall(( member(Stream, Streams), is_stream(Stream) ), close(Stream, [force(true)])).

write_dimacs(Out, problem(Clauses, N, Weights, Shown)) :-
    length(Clauses, M),
    format(Out, "p cnf ~d ~d~n", [N, M]),
    (   Shown == all
    ->  true
    ;   format(Out, "c p show ", []),
        write_numbers(Out, Shown)
    ),
    forall(( member(L-Weight, Weights), rational(Weight, A, B) ),
           format(Out, "c p weight ~d ~d/~d 0~n", [L, A, B])),
    forall(member(Clause, Clauses), write_numbers(Out, Clause)).

write_numbers(Out, Numbers) :-
    forall(member(Number, Numbers), format(Out, "~d ", [Number])),
    format(Out, "0~n", []).

command_outcome(exit(0), Printed, _, [count, Numerator, Denominator]) :-
    split_string(Printed, "/", " \r\n", Parts),
    append(Parts, ["1"], [Top, Bottom|_]),
    number_string(Numerator, Top),
    number_string(Denominator, Bottom),
    integer(Numerator),
    integer(Denominator),
    !.
command_outcome(exit(3), _, Complaint, [Kind, Message]) :-
    !,
    normalize_space(atom(Message), Complaint),
    (   sub_atom(Message, _, _, _, 'time limit')
    ->  Kind = time
    ;   Kind = limit
    ).
command_outcome(Status, _, Complaint, [error, Message]) :-
    normalize_space(atom(Said), Complaint),
    format(atom(Message), 'the command gave no count and ended with ~w: ~w', [Status, Said]).
