:- module(loenda_diagrams,
          [ diagram_count/4             % +Inputs, +Outputs, +Clauses, -Count
          ]).
:- op(1200, xfx, =>).                   % module knk gives its importers another =>
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, selectchk/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).

/** <module> Counting by a decision diagram, for the checker of proofs

A node is 0 for false, 1 for true, or the number of a term n(Rank, Low, High). That stands for High
if the variable of that rank is true, and otherwise for Low. Ranks rise from a node to those two.
The trie T remembers all nodes and results.
*/

%!  diagram_count(+Inputs, +Outputs, +Clauses, -Count) is det.
%
%   An input is V-True/False with its weights, or V-hidden. An output is V-Own, with clauses that
%   hold V and no later output. It is not counted. Clauses are the others.

diagram_count(Inputs, Outputs, Clauses, Count) :-
    setup_call_cleanup(trie_new(T), count(T, Inputs, Outputs, Clauses, Count), trie_destroy(T)).

count(T, Inputs, Outputs, Clauses, Count) :-
    foldl(input(T), Inputs, 0, Rank),
    foldl(output(T), Outputs, Possible, Rank, _),
    maplist(any_of(T), Clauses, Constraints),
    append(Possible, Constraints, All),
    all_of(T, All, Whole),
    hide(T, Whole, Shown),
    weigh(T, 0, Shown, Count).

input(T, V-Weights, Rank, Next) :-
    node(T, n(Rank, 0, 1), Node),
    trie_insert(T, value(V), Node),
    trie_insert(T, weights(Rank), Weights),
    Next is Rank + 1.

% Where V may have both values, a hidden variable of its own chooses.
output(T, V-Clauses, Possible, Rank, Next) :-
    NotV is -V,
    partition(memberchk(V), Clauses, With, Against),
    maplist(any_but(T, V), With, NeededForFalse),
    maplist(any_but(T, NotV), Against, NeededForTrue),
    maplist(all_of(T), [NeededForFalse, NeededForTrue], [MayBeFalse, MayBeTrue]),
    node(T, n(Rank, 0, 1), Choice),
    if(T, MayBeFalse, Choice, 1, Chosen),
    if(T, MayBeTrue, Chosen, 0, Value),
    if(T, MayBeTrue, 1, MayBeFalse, Possible),
    trie_insert(T, value(V), Value),
    Next is Rank + 1.

any_but(T, L, Clause, Node) :-
    selectchk(L, Clause, Rest),
    any_of(T, Rest, Node).

any_of(T, Literals, Node) :-
    maplist(falsity(T), Literals, Falsities),
    all_of(T, Falsities, None),
    if(T, None, 0, 1, Node).

falsity(T, L, Node) :-
    V is abs(L),
    trie_lookup(T, value(V), Value),
    (   L > 0
    ->  if(T, Value, 0, 1, Node)
    ;   Node = Value
    ).

% The highest ranks go first, so that each step meets only the top of what there is.
all_of(T, Nodes, Node) :-
    map_list_to_pairs(rank(T), Nodes, Pairs),
    sort(1, @>=, Pairs, Sorted),
    pairs_values(Sorted, Ordered),
    foldl(both(T), Ordered, 1, Node).

both(T, A, B, Node) :-
    if(T, A, B, 0, Node).

% Node is Then where Test holds, and Else elsewhere.
if(_, 1, Then, _, Node) => Node = Then.
if(_, 0, _, Else, Node) => Node = Else.
if(_, Test, 1, 0, Node) => Node = Test.
if(_, _, Same, Same, Node) => Node = Same.
if(T, Test, Then, Else, Node) =>
    remembered(T, if(Test, Then, Else), Node,
               ( maplist(rank(T), [Test, Then, Else], Ranks),
                 sort(Ranks, [Rank|_]),
                 maplist(sides(T, Rank), [Test, Then, Else], [A0-A1, B0-B1, C0-C1]),
                 if(T, A0, B0, C0, Low),
                 if(T, A1, B1, C1, High),
                 node(T, n(Rank, Low, High), Node)
               )).

% Shown holds where some values of the hidden variables make Node hold.
hide(_, Node, Shown), Node =< 1 => Shown = Node.
hide(T, Node, Shown) =>
    remembered(T, hide(Node), Shown,
               ( trie_lookup(T, parts(Node), n(Rank, Low0, High0)),
                 maplist(hide(T), [Low0, High0], [Low, High]),
                 (   trie_lookup(T, weights(Rank), _/_)
                 ->  node(T, n(Rank, Low, High), Shown)
                 ;   if(T, Low, 1, High, Shown)
                 )
               )).

% The weight of the assignments to the shown inputs from Rank on that make Node hold.
weigh(_, _, 0, Count) => Count = 0.
weigh(T, Rank, Node, Count), trie_lookup(T, weights(Rank), Weights) =>
    Next is Rank + 1,
    (   Weights = True/False
    ->  remembered(T, weigh(Rank, Node), Count,
                   ( sides(T, Rank, Node, Low-High),
                     maplist(weigh(T, Next), [Low, High], [IfFalse, IfTrue]),
                     Count is False * IfFalse + True * IfTrue
                   ))
    ;   weigh(T, Next, Node, Count)
    ).
weigh(_, _, 1, Count) => Count = 1.

node(_, n(_, Same, Same), Node) => Node = Same.
node(T, Parts, Node) =>
    remembered(T, Parts, Node,
               ( trie_property(T, value_count(Entries)),
                 Node is Entries + 2,
                 trie_insert(T, parts(Node), Parts)
               )).

% An atom stands after every number.
rank(T, Node, Rank) :-
    (   trie_lookup(T, parts(Node), n(Own, _, _))
    ->  Rank = Own
    ;   Rank = none
    ).

sides(T, Rank, Node, Sides) :-
    (   trie_lookup(T, parts(Node), n(Rank, Low, High))
    ->  Sides = Low-High
    ;   Sides = Node-Node
    ).

:- meta_predicate remembered(+, +, -, 0).

remembered(T, Key, Value, Goal) :-
    (   trie_lookup(T, Key, Known)
    ->  Value = Known
    ;   once(Goal),
        trie_insert(T, Key, Value)
    ).
