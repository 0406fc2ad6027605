"""The default method's kernels, compiled when the package was built. They need neither Numba nor a wait."""
