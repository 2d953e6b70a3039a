"""Questions answered on a compiled formula, in integers and without recursion or search."""
