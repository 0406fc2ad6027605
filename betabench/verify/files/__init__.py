"""Reading a sample from a file or a pipe, and accounting for all that it holds."""
