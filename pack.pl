name(loenda).
title('Exact model counting (#SAT): the DPLL counter of Laanemets''s thesis, and a compiled one').
version('0.1.0').
keywords([sat, dpll, 'model counting', cnf, dimacs]).
