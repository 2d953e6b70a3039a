:- module(loenda_in_process, []).
:- use_module(serve).

/** <module> Sessions for janus: each is a Prolog thread and a queue for its replies

Python never runs a job in its own thread. It only waits a moment at a time for replies, and so stays
free to see Ctrl-C and the clock, from any thread and whatever Prolog is doing.
*/

:- public start/1, send/2, receive/3, stop/1.

start(Session) :-
    gensym(loenda_session_, Session),
    replies(Session, Queue),
    message_queue_create(_, [alias(Queue)]),
    thread_create(catch(serve(thread_send_message(Queue)), _, true), _,
                  [alias(Session), detached(true)]).

send(Session, Message) :-
    thread_send_message(Session, Message).

%   All the replies that are there, after waiting up to Seconds for the first.

receive(Session, Seconds, Replies) :-
    replies(Session, Queue),
    take(Queue, Seconds, Replies).

take(Queue, Seconds, Replies) :-
    (   thread_get_message(Queue, Reply, [timeout(Seconds)])
    ->  Replies = [Reply|Rest],
        take(Queue, 0, Rest)
    ;   Replies = []
    ).

%   The signal ends the job, and the loop ends when it finds nowhere to report that.

stop(Session) :-
    replies(Session, Queue),
    message_queue_destroy(Queue),
    catch(thread_signal(Session, throw(loenda_enough)), error(existence_error(_, _), _), true).

replies(Session, Queue) :-
    atom_concat(Session, '_replies', Queue).
