"""Calling C functions, and building the shims that give a C or C++ library such a function."""
