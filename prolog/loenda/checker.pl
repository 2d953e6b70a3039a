:- module(loenda_checker,
          [ proof_verdict/3             % +Formula, +File, -Verdict
          ]).
:- op(1200, xfx, =>).                   % module knk gives its importers another =>
:- use_module(lines, [foldl_lines/4]).
:- use_module(diagrams, [diagram_count/4]).
:- use_module(parities, [parity_clauses/2, parities_leave/5]).
:- use_module(tables, [sum_out/3]).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(pairs), [pairs_keys_values/3]).

/** <module> The readable checker of proofs

docs/proof-format.md specifies what is checked here, and says why that is enough. The code is
written to be read from top to bottom, not to be fast. Three small modules do arithmetic for it:
parities.pl, tables.pl and diagrams.pl.

A literal is a non-zero integer, and a clause is a sorted list of literals. A set of variables or
of places is an integer, in which bit I is set if I is a member. Each line of the proof turns
one state into the next. A state is a dict with these keys:

  - line and last: the numbers of the current line, and of the last that held a step
  - version, and stage: `start`, `first`, refutation(AllowedHints), twins(Waiting, Roles),
    `second`, blocks(Blocks), outputs(Outputs) or done(Count)
  - num_vars, and projected, which is `true` or `false`
  - roles: an assoc from each variable to `shown`, `defined`, `hidden`, `eliminated`, `twin` or
    `node`
  - weights: an assoc from literals to weights; and factor, by which the count is multiplied
  - clauses: an assoc from each live clause's id to Kind-Clause, where Kind is `formula`, `lemma`
    or `structural`; and next_id, the lowest id that a new clause may have
  - lemmas: a list with the ids of all live lemmas, and perhaps of some that are forgotten
  - holding: an assoc from a literal to the ids of the formula's clauses that hold or held it
  - places: in the second stage, an assoc from the id of each clause of the formula to 0, 1, ...
  - nodes: an assoc from a node to its meaning/3; and in_gates, the variables that the gate nodes
    or the outputs hold
  - root: `none`, or Literal-Line
*/

%!  proof_verdict(+Formula, +File, -Verdict) is det.
%
%   Verdict is count(Count) if File proves that count, and otherwise refused(Line, Cause).
%   Formula is formula(NumVars, Clauses, Shown, Weights). Shown is a list of variables or `all`.
%   Weights is a list of Literal-Weight, and any other literal weighs 1.

proof_verdict(Formula, File, Verdict) :-
    start(Formula, S0),
    catch(( foldl_lines(line, File, S0, S),
            finish(S, Count),
            Found = count(Count)
          ),
          refused(Line, Cause),
          Found = refused(Line, Cause)),
    Verdict = Found.

start(formula(N, Clauses, Shown, Pairs), S) :-
    (   Shown == all
    ->  Projected = false, Default = shown, Listed = []
    ;   Projected = true, Default = hidden, Listed = Shown
    ),
    findall(V-Default, between(1, N, V), Defaults),
    list_to_assoc(Defaults, Roles0),
    foldl(set(shown), Listed, Roles0, Roles),
    list_to_assoc(Pairs, Weights),
    empty_assoc(Empty),
    S0 = s{ line: 0, last: 1, version: 1, stage: start, num_vars: N, projected: Projected,
            roles: Roles, weights: Weights, factor: 1, clauses: Empty, next_id: 1, lemmas: [],
            holding: Empty, places: Empty, nodes: Empty, in_gates: [], root: none },
    foldl(input_clause, Clauses, S0, S).

input_clause(Literals, S0, S) :-
    (   is_tautology(Literals)
    ->  Next is S0.next_id + 1,
        S = S0.put(next_id, Next)
    ;   store(formula, Literals, S0, S)
    ).

%   require(+State, :Condition, +Format, +Arguments)
%
%   Refuses the proof at the current line unless Condition holds.

:- meta_predicate require(+, 0, +, +).

require(S, Condition, Format, Arguments) :-
    (   call(Condition)
    ->  true
    ;   format(string(Cause), Format, Arguments),
        throw(refused(S.line, Cause))
    ).


% --- Reading a line ---

line(Text, S0, S) :-
    Line is S0.line + 1,
    S1 = S0.put(line, Line),
    split_string(Text, " \t", "", Parts),
    exclude(==(""), Parts, Strings),
    (   ( Strings = [] ; Strings = [First|_], string_code(1, First, 0'c) )
    ->  S = S1
    ;   maplist(word, Strings, Words),
        require(S1, ( phrase(step(Step), Words) ; S1.version > 1, phrase(new_step(Step), Words) ),
                "this is no step of a proof", []),
        take(S1.stage, Step, S1.put(last, Line), S)
    ).

% A number counts only in its plain spelling: not +1, 01 or 0x1.
word(String, Word) :-
    (   number_string(Number, String),
        integer(Number),
        abs(Number) < 1 << 36,
        atom_string(Number, String)
    ->  Word = Number
    ;   Word = String
    ).

step(header(Version))        --> ["loenda", "proof"], number(Version).
step(forget(Ids))            --> ["D"], ids(Ids).
step(delete(Id, Hints))      --> ["d"], number(Id), ids(Hints).
step(move(V, L, Id1, Id2))   --> ["m"], number(V), number(L), number(Id1), number(Id2).
step(scpog)                  --> ["scpog"].
step(root(Root))             --> ["r"], number(Root).
step(Id-Step)                --> number(Id), numbered(Step).

numbered(add(Ls, Hints))        --> ["a"], literals(Ls), ids(Hints).
numbered(keep(Ls, Hints))       --> ["k"], literals(Ls), ids(Hints).
numbered(eliminate(V, Gate))    --> ["e"], number(V), ids(Gate).
numbered(structural(Ls, Hints)) --> ["as"], literals(Ls), ids(Hints).
numbered(product(V, Ls))        --> ["p"], number(V), literals(Ls).
numbered(skolem(V, Ls))         --> ["t"], number(V), literals(Ls).
numbered(sum(V, A, B, Hints))   --> ["s"], number(V), number(A), number(B), ids(Hints).

% Those that version 2 adds.
new_step(Id-variable(V, Ls))         --> number(Id), ["x"], number(V), literals(Ls).
new_step(Id-define(Vs))              --> number(Id), ["f"], ids(Vs).
new_step(Id-equate(V, Hints))        --> number(Id), ["q"], number(V), ids(Hints).
new_step(Id-parities(Vs, Old, New))  --> number(Id), ["g"], ids(Vs), lists(Old), ["="], lists(New).
new_step(Id-gate(Node, V, Ids))      --> number(Id), ["u"], number(Node), number(V), ids(Ids).
new_step(join(Vs))                   --> ["join"], ids(Vs).
new_step(block(Vs, Numbers))         --> ["b"], ids(Vs), ids(Numbers).
new_step(search)                     --> ["search"].
new_step(output(V, Ids))             --> ["o"], number(V), ids(Ids).
new_step(diagram(Vs))                --> ["diagram"], ids(Vs).

lists([])      --> [].
lists([Ls|Ms]) --> literals(Ls), lists(Ms).

number(N) --> [N], { integer(N) }.

literals([])     --> [0].
literals([L|Ls]) --> number(L), { L =\= 0 }, literals(Ls).

ids([])       --> [0].
ids([Id|Ids]) --> number(Id), { Id > 0 }, ids(Ids).


% --- The steps ---

%   take(+Stage, +Step, +State0, -State)
%
%   One rule for each step that a stage allows.

take(start, header(Version), S0, S) =>
    require(S0, between(1, 2, Version),
            "the format has version ~d, and this checker knows only 1 and 2", [Version]),
    S = S0.put(_{stage: first, version: Version}).
take(start, Step, S0, S) =>
    take(first, scpog, S0, S1),
    take(second, Step, S1, S).
take(Stage, Id-Step, S0, S) =>
    require(S0, Id >= S0.next_id, "the id ~d is too low; the next free one is ~d",
            [Id, S0.next_id]),
    take(Stage, Step, S0.put(next_id, Id), S1),
    Next is max(S1.next_id, Id + 1),
    S = S1.put(next_id, Next).
take(Stage, forget(Ids), S0, S), \+ memberchk(Stage, [blocks(_), outputs(_), done(_)]) =>
    foldl(remove(lemma), Ids, S0, S).

take(first, add(Literals, Hints), S0, S) =>
    derived(S0, Literals, Hints, any),
    store(lemma, Literals, S0, S).
take(first, keep(Literals, Hints), S0, S) =>
    derived(S0, Literals, Hints, any),
    store(formula, Literals, S0, S).
take(first, delete(Id, Hints), S0, S) =>
    forget_lemmas(S0, S1),
    live(S1, formula, Id, Clause),
    remove(formula, Id, S1, S),
    follows(S, Clause, Hints, any).
take(first, move(V, L, Id1, Id2), S0, S) =>
    forget_lemmas(S0, S1),
    move_weights(V, L, Id1, Id2, S1, S).
take(first, eliminate(V, Gate), S0, S) =>
    forget_lemmas(S0, S1),
    eliminate(V, Gate, S1, S).
take(first, variable(V, Inputs), S0, S) =>
    add_variable(V, Inputs, S0, S).
take(first, define(Vs), S0, S) =>
    forget_lemmas(S0, S1),
    begin_twins(Vs, S1, S).
take(first, parities(Vs, Old, New), S0, S) =>
    forget_lemmas(S0, S1),
    replace_parities(Vs, Old, New, S1, S).
take(first, join(Order), S0, S) =>
    forget_lemmas(S0, S1),
    unknowns(S1, Order, Unknowns),
    formula(S1, Clauses),
    require(S1, sum_out(Unknowns-Clauses, 64, Sum), "a table has more than 64 variables", []),
    conclude(Sum, S1, S).
take(first, block(Vs, Numbers), S0, S) =>
    forget_lemmas(S0, S1),
    take(blocks([]), block(Vs, Numbers), S1, S).
take(first, Step, S0, S), memberchk(Step, [output(_, _), diagram(_)]) =>
    forget_lemmas(S0, S1),
    take(outputs([]), Step, S1, S).
take(first, scpog, S0, S) =>
    forget_lemmas(S0, S1),
    assoc_to_keys(S1.clauses, Ids),
    findall(Id-Place, nth0(Place, Ids, Id), Pairs),
    list_to_assoc(Pairs, Places),
    S = S1.put(_{stage: second, places: Places}).

take(refutation(Allowed), add(Literals, Hints), S0, S) =>
    derived(S0, Literals, Hints, Allowed),
    store(lemma, Literals, S0, S1),
    (   Literals == []
    ->  forget_lemmas(S1.put(stage, first), S)
    ;   S = S1
    ).

take(twins(_, _), add(Literals, Hints), S0, S) =>
    take(first, add(Literals, Hints), S0, S).
take(twins(Waiting, Roles), equate(V, Hints), S0, S) =>
    require(S0, selectchk(V, Waiting, Others), "the variable ~d waits for no proof", [V]),
    Twin is V + S0.num_vars,
    maplist(negation, [V, Twin], [NotV, NotTwin]),
    follows(S0, [NotV, Twin], Hints, any),
    foldl(store(lemma), [[NotV, Twin], [V, NotTwin]], S0, S1),
    (   Others == []
    ->  forget_lemmas(S1.put(_{stage: first, roles: Roles}), S)
    ;   S = S1.put(stage, twins(Others, Roles))
    ).

take(blocks(Blocks), block(Vs, Numbers), S0, S) =>
    append([Vs|Blocks], Listed),
    variables(S0, Listed),
    require(S0, ( at_most(256, [Vs|Blocks]), at_most(64, Vs) ),
            "there are at most 256 blocks, of at most 64 variables", []),
    formula(S0, Clauses),
    partition(is_within(Vs), Clauses, Own, Others),
    once(findnsols(65, value, block_value(Vs, S0, Own, Others), Values)),
    require(S0, ( same_length(Values, Numbers), is_set(Numbers), maplist(>=(64), Numbers) ),
            "each value of the block needs a number of its own, from 1 to 64", []),
    S = S0.put(stage, blocks([Vs|Blocks])).
take(blocks(Blocks), search, S0, S) =>
    formula(S0, Clauses),
    forall(member(Clause, Clauses),
           ( include(touches(Clause), Blocks, Touched),
             require(S0, at_most(2, Touched), "a clause touches three blocks", [])
           )),
    reverse(Blocks, InOrder),
    append(InOrder, Order),
    take(outputs([]), diagram(Order), S0, S).

take(outputs(Earlier), output(V, Ids), S0, S) =>
    gate(V, Ids, Own, S0, S1),
    S = S1.put(stage, outputs([V-Own|Earlier])).
take(outputs(Latest), diagram(Order), S0, S) =>
    reverse(Latest, Outputs),
    pairs_keys_values(Outputs, Vs, Owns),
    append(Vs, Order, Listed),
    unknowns(S0, Listed, Unknowns),
    findall(V-Weights, ( member(V-Weights, Unknowns), \+ memberchk(V, Vs) ), Inputs),
    formula(S0, Clauses),
    append(Owns, Named),
    subtract(Clauses, Named, Others),
    diagram_count(Inputs, Outputs, Others, Sum),
    conclude(Sum, S0, S).

take(second, root(Root), S0, S) =>
    require(S0, S0.root == none, "there is a root already", []),
    S = S0.put(root, Root-S0.line).
take(second, add(Literals, Hints), S0, S) =>
    follows(S0, Literals, Hints, any),
    store(lemma, Literals, S0, S).
take(second, structural(Literals, Hints), S0, S) =>
    follows(S0, Literals, Hints, structural),
    store(structural, Literals, S0, S).
take(second, product(V, Children), S0, S) =>
    maplist(child(S0), Children),
    conjunction(S0, Children, Meaning),
    maplist(negation, [V|Children], [NotV|Negated]),
    findall([NotV, Child], member(Child, Children), Binaries),
    declare(V, Meaning, [[V|Negated]|Binaries], S0, S).
take(second, skolem(V, Children), S0, S) =>
    require(S0, S0.projected == true, "a Skolem node needs a projection", []),
    maplist(unshown(S0), Children),
    conjunction(S0, Children, Meaning),
    declare(V, Meaning, [[V]], S0, S).
take(second, sum(V, A, B, Hints), S0, S) =>
    maplist(child(S0), [A, B]),
    maplist(negation, [V, A, B], [NotV, NotA, NotB]),
    follows(S0, [NotA, NotB], Hints, structural),
    disjunction(S0, A, B, Meaning),
    declare(V, Meaning, [[NotV, A, B], [V, NotA], [V, NotB]], S0, S).
take(second, gate(Node, V, Ids), S0, S) =>
    gate(V, Ids, Clauses, S0, S1),
    require(S0, \+ ( member(P, Clauses), member(N, Clauses), resolvent(V, P, N, _) ),
            "two of the clauses have a resolvent", []),
    foldl(add_place(S0), Ids, 0, Implied),
    Variables is 1 << V,
    declare(Node, m(Variables, Implied, 1), [[Node]], S1, S).

take(refutation(_), _, S, _) =>
    require(S, false, "the refutation for the last elimination is not finished", []).
take(twins([V|_], _), _, S, _) =>
    require(S, false, "the variable ~d may still differ from its twin", [V]).
take(blocks(_), _, S, _) =>
    require(S, false, "only blocks and their search can follow a block", []).
take(outputs(_), _, S, _) =>
    require(S, false, "only outputs and their diagram can follow an output", []).
take(done(_), _, S, _) =>
    require(S, false, "the proof goes on after its end", []).
take(Stage, _, S, _) =>
    require(S, false, "this is no step of the ~w stage", [Stage]).


% --- The first stage ---

% Elimination is sound only while no clause is a tautology.
derived(S, Literals, Hints, Allowed) :-
    require(S, \+ is_tautology(Literals), "the clause holds a literal and its negation", []),
    follows(S, Literals, Hints, Allowed).

move_weights(V, L, Id1, Id2, S0, S) :-
    require(S0, ( V > 0, V =\= abs(L), role(S0, V, shown), role(S0, L, shown) ),
            "weights move only from a shown variable to a literal of another", []),
    maplist(negation, [V, L], [NotV, NotL]),
    maplist(live(S0, formula), [Id1, Id2], Clauses),
    require(S0, maplist(sort, [[NotV, L], [V, NotL]], Clauses),
            "the two clauses do not say that the variable equals the literal", []),
    foldl(move_weight, [V-L, NotV-NotL], S0, S).

move_weight(From-To, S0, S) :-
    maplist(weight(S0), [From, To], [Moved, Own]),
    Both is Moved * Own,
    set(Both, To, S0.weights, Weights1),
    set(1, From, Weights1, Weights),
    S = S0.put(weights, Weights).

eliminate(V, Gate, S0, S) :-
    variables(S0, [V]),
    role(S0, V, Role),
    negation(V, NotV),
    holders(S0, V, With),
    holders(S0, NotV, Against),
    append(With, Against, Old),
    require(S0, ( is_set(Gate), subtract(Gate, Old, []) ),
            "the gate is no list of different clauses of the formula with the variable ~d", [V]),
    after_elimination(Role, V, Gate, S0, Stage),
    maplist(struck(S0, V), Gate, Lemmas),
    findall(Resolvent,
            ( member(P, With),
              member(N, Against),
              once(( Gate == [] ; memberchk(P, Gate) ; memberchk(N, Gate) )),
              maplist(live(S0, formula), [P, N], [Left, Right]),
              resolvent(V, Left, Right, Resolvent)
            ),
            Resolvents),
    foldl(store(lemma), Lemmas, S0, S1),
    foldl(store(formula), Resolvents, S1, S2),
    foldl(remove(formula), Old, S2, S3),
    uncount(eliminated, V, S3.put(stage, Stage), S).

% The stage that follows.
after_elimination(shown, V, Gate, S, Stage) =>
    require(S, Gate \== [], "the shown variable ~d needs a gate", [V]),
    Stage = refutation(shown).
after_elimination(_, _, [], _, Stage) =>
    Stage = first.
after_elimination(_, _, _, _, Stage) =>
    Stage = refutation(any).

% Gives V a role other than `shown`. If it was shown, its weight joins the factor.
uncount(Role, V, S0, S) :-
    (   role(S0, V, shown)
    ->  weights(S0, V, True, False),
        require(S0, True =:= False,
                "the variable ~d is ~w, but its two weights differ", [V, Role])
    ;   True = 1
    ),
    set(Role, V, S0.roles, Roles),
    Factor is S0.factor * True,
    S = S0.put(_{roles: Roles, factor: Factor}).

add_variable(V, Literals, S0, S) :-
    require(S0, V =:= S0.num_vars + 1, "~d is not the next new variable", [V]),
    maplist(literal(S0), Literals),
    require(S0, \+ is_tautology(Literals), "the clause holds a literal and its negation", []),
    (   forall(member(L, Literals), role(S0, L, shown))
    ->  set(shown, V, S0.roles, Roles)
    ;   set(hidden, V, S0.roles, Roles)
    ),
    list_to_set(Literals, Inputs),
    negation(V, NotV),
    findall([V, Negated], ( member(L, Inputs), negation(L, Negated) ), Binaries),
    foldl(store(formula), [[NotV|Inputs]|Binaries], S0.put(_{num_vars: V, roles: Roles}), S).

begin_twins(Vs, S0, S) :-
    require(S0, Vs \== [], "the step lists no variable", []),
    variables(S0, Vs),
    foldl(uncount(defined), Vs, S0, S1),
    formula(S1, Clauses),
    findall(Twin, ( member(Clause, Clauses), maplist(twin(S1), Clause, Twin), Twin \== Clause ),
            Twins),
    findall(V, ( between(1, S1.num_vars, Own), V is Own + S1.num_vars ), New),
    foldl(set(twin), New, S1.roles, Roles),
    S2 = S1.put(_{stage: twins(Vs, S1.roles), roles: Roles, projected: true}),
    foldl(store(lemma), Twins, S2, S).

twin(S, L, Twin) :-
    (   role(S, L, shown)
    ->  Twin = L
    ;   Twin is L + sign(L) * S.num_vars
    ).

replace_parities(Vs, Old, New, S0, S) :-
    variables(S0, Vs),
    append(Old, New, All),
    forall(member(Parity, All),
           ( findall(V, ( member(L, Parity), V is abs(L) ), Own),
             variables(S0, Own),
             require(S0, at_most(8, Own), "a parity has at most 8 literals", [])
           )),
    require(S0, \+ memberchk([], Old), "an old parity is empty", []),
    maplist(parity_clauses, [Old, New], [Deleted, Added]),
    foldl(delete_clause, Deleted, S0, S1),
    Next is S1.next_id + 1,
    foldl(store(formula), Added, S1.put(next_id, Next), S2),
    formula(S2, Clauses),
    require(S0, \+ ( member(Clause, Clauses), touches(Clause, Vs) ),
            "another clause holds a variable that goes", []),
    partition(is_shown(S0), Vs, Shown, Others),
    forall(( Shown \== [], member(Parity, All), member(L, Parity), \+ touches([L], Vs) ),
           require(S0, is_shown(S0, L), "the hidden literal ~d stays, while a shown one goes", [L])),
    require(S0, parities_leave(Old, Shown, Others, New, Free),
            "the new parities do not say what the old ones leave", []),
    Factor is S2.factor * 2 ^ Free,
    foldl(uncount(eliminated), Vs, S2.put(factor, Factor), S).

is_shown(S, L) :-
    role(S, L, shown).

% Of equal clauses, the one with the lowest id.
delete_clause(Literals, S0, S) :-
    sort(Literals, Clause),
    require(S0, gen_assoc(Id, S0.clauses, formula-Clause),
            "the formula lacks a clause of an old parity", []),
    remove(formula, Id, S0, S).

% The ids of the formula's live clauses that hold L, in rising order.
holders(S, L, Ids) :-
    lookup(L, S.holding, [], Falling),
    include(is_key(S.clauses), Falling, Live),
    reverse(Live, Ids).

% The formula's clause Id without the variable V.
struck(S, V, Id, Rest) :-
    live(S, formula, Id, Clause),
    negation(V, NotV),
    subtract(Clause, [V, NotV], Rest).


% --- The endings in which the checker counts ---

% All the variables that are left, each with its weights. Those that are Listed come last.
unknowns(S, Listed, Unknowns) :-
    variables(S, Listed),
    formula(S, Clauses),
    require(S, forall(member(Clause, Clauses), ( Clause = [_] ; is_within(Listed, Clause) )),
            "a clause holds a variable that is not listed", []),
    findall(V, ( gen_assoc(V, S.roles, Role), Role \== eliminated ), All),
    subtract(All, Listed, Unlisted),
    append(Unlisted, Listed, Vs),
    maplist(weighed(S), Vs, Unknowns).

conclude(Sum, S0, S) :-
    Count is S0.factor * Sum,
    S = S0.put(stage, done(Count)).

weighed(S, V, V-Weights) :-
    (   role(S, V, shown)
    ->  weights(S, V, True, False),
        Weights = True/False
    ;   Weights = hidden
    ).

% Succeeds once for each value of a block. Own are its clauses that are not yet satisfied.
block_value([], _, _, _).
block_value([V|Vs], S, Own, Others) :-
    negation(V, NotV),
    append(Own, Others, Clauses),
    include(is_held(Clauses), [NotV, V], Needed),
    (   role(S, V, hidden)
    ->  ( Needed == [] -> L = NotV ; member(L, Needed) )
    ;   member(L, [NotV, V])
    ),
    exclude(memberchk(L), Own, Left),
    forall(( member(Clause, Left), touches([V], Clause) ), touches(Vs, Clause)),
    block_value(Vs, S, Left, Others).

is_held(Clauses, L) :-
    member(Clause, Clauses),
    memberchk(L, Clause),
    !.


% --- Clauses and variables ---

% Gives a clause the next id.
store(Kind, Literals, S0, S) :-
    Id = S0.next_id,
    Next is Id + 1,
    sort(Literals, Clause),
    put_assoc(Id, S0.clauses, Kind-Clause, Clauses),
    S1 = S0.put(_{clauses: Clauses, next_id: Next}),
    (   Kind == formula
    ->  foldl(index(Id), Clause, S1.holding, Holding),
        S = S1.put(holding, Holding)
    ;   Kind == lemma
    ->  S = S1.put(lemmas, [Id|S1.lemmas])
    ;   S = S1
    ).

index(Id, L, Holding0, Holding) :-
    lookup(L, Holding0, [], Ids),
    set([Id|Ids], L, Holding0, Holding).

live(S, Kind, Id, Clause) :-
    require(S, get_assoc(Id, S.clauses, Found-Clause), "there is no clause ~d", [Id]),
    require(S, Found = Kind, "the clause ~d is no ~w clause", [Id, Kind]).

remove(Kind, Id, S0, S) :-
    live(S0, Kind, Id, _),
    del_assoc(Id, S0.clauses, _, Clauses),
    S = S0.put(clauses, Clauses).

forget_lemmas(S0, S) :-
    include(is_key(S0.clauses), S0.lemmas, Ids),
    foldl(remove(lemma), Ids, S0.put(lemmas, []), S).

formula(S, Clauses) :-
    findall(Clause, gen_assoc(_, S.clauses, formula-Clause), Clauses).

literal(S, L) :-
    require(S, ( role(S, L, Role), Role \== eliminated ), "there is no literal ~d", [L]).

unshown(S, L) :-
    require(S, ( role(S, L, hidden) ; role(S, L, defined) ),
            "~d is no literal of a hidden variable", [L]).

% They are different variables of the formula.
variables(S, Vs) :-
    forall(member(V, Vs), require(S, between(1, S.num_vars, V), "there is no variable ~d", [V])),
    maplist(literal(S), Vs),
    require(S, is_set(Vs), "a variable is listed twice", []).

role(S, L, Role) :-
    V is abs(L),
    get_assoc(V, S.roles, Role).

weight(S, L, Weight) :-
    lookup(L, S.weights, 1, Weight).

weights(S, V, True, False) :-
    negation(V, NotV),
    maplist(weight(S), [V, NotV], [True, False]).


% --- Unit propagation ---

%   follows(+State, +Literals, +Hints, +Allowed)
%
%   The clause of Literals follows from the hints: if it is false, then they conflict. Allowed says
%   which clauses may be hints: `any`, `structural` ones, or those with only `shown` variables.

follows(S, Literals, Hints, Allowed) :-
    maplist(literal(S), Literals),
    empty_assoc(Empty),
    foldl(set(false), Literals, Empty, False),
    conflict(S, Hints, Allowed, False).

conflict(S, Hints, Allowed, False0) :-
    require(S, Hints = [Id|Rest], "the hints end without a conflict", []),
    hint(Allowed, S, Id, Clause),
    exclude(is_key(False0), Clause, Open),
    (   Open == []
    ->  true
    ;   require(S, Open = [Unit], "the hint ~d is neither unit nor false", [Id]),
        negation(Unit, Negated),
        set(false, Negated, False0, False),
        conflict(S, Rest, Allowed, False)
    ).

hint(any, S, Id, Clause) :-
    live(S, _, Id, Clause).
hint(structural, S, Id, Clause) :-
    live(S, structural, Id, Clause).
hint(shown, S, Id, Clause) :-
    live(S, _, Id, Clause),
    require(S, forall(member(L, Clause), role(S, L, shown)),
            "the hint ~d holds a hidden variable", [Id]).


% --- The nodes ---

child(S, L) :-
    require(S, ( is_key(S.nodes, L) ; role(S, L, shown) ; role(S, L, defined) ),
            "~d is neither a node nor a literal of a shown variable", [L]).

% The Clauses of the Ids hold V, which is not shown and is in no earlier gate.
gate(V, Ids, Clauses, S0, S) :-
    variables(S0, [V]),
    unshown(S0, V),
    require(S0, \+ memberchk(V, S0.in_gates), "an earlier gate holds the variable ~d", [V]),
    maplist(live(S0, formula), Ids, Clauses),
    require(S0, maplist(touches([V]), Clauses), "a clause does not hold the variable ~d", [V]),
    findall(W, ( member(Clause, [[V]|Clauses]), member(L, Clause), W is abs(L) ), Held, S0.in_gates),
    S = S0.put(in_gates, Held).

declare(V, Meaning, Definition, S0, S) :-
    require(S0, ( V > S0.num_vars, \+ is_key(S0.nodes, V) ), "the variable ~d is not new", [V]),
    set(Meaning, V, S0.nodes, Nodes),
    set(node, V, S0.roles, Roles),
    foldl(store(structural), Definition, S0.put(_{nodes: Nodes, roles: Roles}), S).

%   meaning(+State, +Literal, -Meaning)
%
%   Meaning is m(Variables, Implied, Count): the set of the variables below a node or literal, the
%   set of the places of the formula's clauses that it implies, and its weighted count over the
%   shown ones among Variables.

meaning(S, L, Meaning) :-
    (   get_assoc(L, S.nodes, Meaning)
    ->  true
    ;   Variables is 1 << abs(L),
        holders(S, L, Ids),
        foldl(add_place(S), Ids, 0, Implied),
        (   role(S, L, shown)
        ->  weight(S, L, Count)
        ;   Count = 1
        ),
        Meaning = m(Variables, Implied, Count)
    ).

add_place(S, Id, Set0, Set) :-
    get_assoc(Id, S.places, Place),
    Set is Set0 \/ (1 << Place).

conjunction(S, Children, Meaning) :-
    maplist(meaning(S), Children, Meanings),
    foldl(conjoin(S), Meanings, m(0, 0, 1), Meaning).

conjoin(S, m(Vs1, Implied1, Count1), m(Vs2, Implied2, Count2), m(Vs, Implied, Count)) :-
    require(S, Vs1 /\ Vs2 =:= 0, "two children share a variable", []),
    Vs is Vs1 \/ Vs2,
    Implied is Implied1 \/ Implied2,
    Count is Count1 * Count2.

disjunction(S, A, B, m(Vs, Implied, Count)) :-
    meaning(S, A, m(Vs1, Implied1, Count1)),
    meaning(S, B, m(Vs2, Implied2, Count2)),
    Vs is Vs1 \/ Vs2,
    Implied is Implied1 /\ Implied2,
    widen(S, Vs - Vs1, Count1, Widened1),
    widen(S, Vs - Vs2, Count2, Widened2),
    Count is Widened1 + Widened2.

% Count is Count0 when each shown variable of Set may have either value.
widen(S, Set, Count0, Count) :-
    findall(V, ( element(V, Set), role(S, V, shown) ), Free),
    foldl(times_both_weights(S), Free, Count0, Count).

times_both_weights(S, V, Count0, Count) :-
    weights(S, V, True, False),
    Count is Count0 * (True + False).


% --- The end of the file ---

finish(S, Count) :-
    S.stage = done(Count),
    !.
finish(S, Count) :-
    End = S.put(line, S.last),
    require(End, S.root = Root-Line, "the proof ends without a root", []),
    (   Root =:= 0
    ->  require(End, gen_assoc(_, S.clauses, _-[]), "the proof ends without the empty clause", []),
        Count = 0
    ;   AtRoot = S.put(line, Line),
        child(AtRoot, Root),
        require(End, gen_assoc(_, S.clauses, _-[Root]),
                "the proof ends without the root's unit clause", []),
        meaning(S, Root, m(Variables, Implied, Below)),
        forall(gen_assoc(Id, S.places, Place),
               require(AtRoot, getbit(Implied, Place) =:= 1,
                       "the root does not imply the clause ~d", [Id])),
        All is (1 << (S.num_vars + 1)) - 2,
        widen(S, All - Variables, Below, Widened),
        Count is S.factor * Widened
    ).


% --- Small things ---

negation(L, Negated) :-
    Negated is -L.

is_tautology(Clause) :-
    member(L, Clause),
    negation(L, Negated),
    memberchk(Negated, Clause).

% Of a clause with V and one with its negation, unless that is a tautology.
resolvent(V, Left, Right, Resolvent) :-
    negation(V, NotV),
    selectchk(V, Left, Some),
    selectchk(NotV, Right, Others),
    append(Some, Others, Resolvent),
    \+ is_tautology(Resolvent).

% Two lists of literals have a variable in common.
touches(Literals, Others) :-
    member(L, Literals),
    member(Other, Others),
    abs(L) =:= abs(Other),
    !.

is_within(Vs, Clause) :-
    forall(member(L, Clause), touches([L], Vs)).

at_most(Most, List) :-
    length(List, Length),
    Length =< Most.

element(Member, Set) :-
    Set =\= 0,
    Lowest is lsb(Set),
    (   Member = Lowest
    ;   Rest is Set - (1 << Lowest),
        element(Member, Rest)
    ).

set(Value, Key, Assoc0, Assoc) :-
    put_assoc(Key, Assoc0, Value, Assoc).

is_key(Assoc, Key) :-
    get_assoc(Key, Assoc, _).

lookup(Key, Assoc, Default, Value) :-
    (   get_assoc(Key, Assoc, Found)
    ->  Value = Found
    ;   Value = Default
    ).
