"""The compiled counter: a Python driver around the C++ kernel."""
