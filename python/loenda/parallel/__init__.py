"""Counts and campaigns spread over a `concurrent.futures.Executor`."""
