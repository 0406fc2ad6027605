"""Reading a sample from a file or a pipe, in constant memory."""
