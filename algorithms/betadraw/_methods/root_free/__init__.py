"""Methods that take no roots: Bánkövi (1964) and Békéssy (1964)."""
