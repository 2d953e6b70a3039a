"""Formulas: the Cnf value, and the ways to read, write and generate one."""
