:- module(loenda,
          [ model_count/2,              % +Formula, -Count
            model_count/3               % +Formula, -Count, +Options
          ]).
:- use_module(loenda/encode).
:- use_module(loenda/routes).
:- use_module(loenda/weights).
:- autoload(library(apply), [maplist/2, maplist/3]).
:- autoload(library(error), [domain_error/2, instantiation_error/1, must_be/2]).
:- autoload(library(lists), [append/3]).
:- autoload(library(option), [option/2, option/3]).

/** <module> The compiled counter, from Prolog

Counts what dpll_loenda/2 never would, exactly. Unlike the other modules, this one needs the
Python package loenda. It exports no operators; module knk has those for formula terms.

    ?- model_count([[1, 2]], Count, [weights([1-0.5, 2-0.2])]).
    Count = 3r5.
*/

%!  model_count(+Formula, -Count:rational) is det.
%!  model_count(+Formula, -Count:rational, +Options:list) is det.
%
%   Formula has Count models. It is a list of lists of non-zero integers, over the variables
%   1..N, or a term as knk/2 takes, over the Prolog variables and atoms that it mentions. A term
%   is converted in linear size, and none of its variables is bound. Options are:
%
%     - num_vars(+N)
%       For a clause list: N, which defaults to its largest variable.
%     - assume(+Literals)
%       Count only the models in which these are true.
%     - project(+Variables)
%       Count the assignments to these that extend to a model.
%     - weights(+Pairs)
%       Sum the product of each model's literal weights. A pair is Literal-Weight, where Weight
%       is an integer, a rational, A/B, or a float, which stands for the decimal that it prints
%       as. If only one literal of a variable has a weight W, the other has 1 - W.
%     - timeout(+Seconds)
%       Throw `time_limit_exceeded` after this long.
%     - route(+Route)
%       Force `janus` or `command`. The default, `auto`, takes janus if its Python has loenda.
%     - command(+File)
%       The `loenda` command to run. Makes the default route `command`.
%
%   @error existence_error(variable, X) if an option names a variable that Formula lacks.
%   @error existence_error(route, Route) if the counter cannot be reached that way.
%   @error resource_error(loenda) if the counter hit a limit other than time.

model_count(Formula, Count) :-
    model_count(Formula, Count, []).

model_count(Formula0, Count, Options0) :-
    must_be(list, Options0),
    maplist(must_be_option, Options0),
    copy_term_nat(Formula0-Options0, Formula-Options),
    encoded(Formula, Options, Clauses0, N, Names),
    option(assume(Assumed), Options, []),
    maplist(unit_clause(Names), Assumed, Units),
    append(Units, Clauses0, Clauses),
    (   option(project(Variables), Options)
    ->  maplist(variable_number(Names), Variables, Numbers),
        sort(Numbers, Shown)
    ;   Shown = all
    ),
    option(weights(Pairs), Options, []),
    literal_weights(Pairs, Names, Shown, Weights),
    count(problem(Clauses, N, Weights, Shown), Options, Found),
    Count = Found.

unit_clause(Names, Literal, [L]) :-
    literal_number(Names, Literal, L).

% A misspelt option would otherwise give another count without a word.
must_be_option(Option) :-
    (   var(Option)
    ->  instantiation_error(Option)
    ;   option_type(Option, Type, Value)
    ->  must_be(Type, Value),
        (   Option = timeout(Seconds),
            \+ Seconds > 0
        ->  domain_error(positive_seconds, Seconds)
        ;   true
        )
    ;   domain_error(model_count_option, Option)
    ).

option_type(num_vars(X), nonneg, X).
option_type(assume(X), list, X).
option_type(project(X), list, X).
option_type(weights(X), list(pair), X).
option_type(timeout(X), number, X).
option_type(route(X), oneof([auto, janus, command]), X).
option_type(command(X), text, X).
