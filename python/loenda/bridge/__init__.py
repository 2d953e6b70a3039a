"""Prolog from Python: in process through janus, or in a swipl child process."""
