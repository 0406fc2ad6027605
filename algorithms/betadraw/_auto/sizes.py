"""The sizes that the kernels and their callers share. Importing this does not import Numba."""

CHUNK = 1 << 16
"""Values are seeded in chunks of this many, so that they do not depend on the number of threads."""
BLOCK = 512
"""A kernel works on this many values at a time, which stay in the first-level cache."""
SPACE = 12 * BLOCK
"""The doubles of workspace that any kernel needs."""
FEW_LOGS, FEW_MIXED, FEW_TRUNCATED, FEW_ONES = 24, 56, 112, 128
"""Up to this many values are drawn one at a time, from the caller's own bit generator.

They are for logarithms of beta variates, for arrays of shapes or weights, for truncated draws, and for weights of 1.
For plain draws at one pair, `routes.route` decides.
"""
SINGLY, BY_POWERS, BY_GAMMAS, BY_JOHNK = 0, -1, -2, -3
"""The routes for one pair of shapes that need no table."""
ROWS_FOR_TABLES, COMPONENTS_FOR_TABLES = 2000, 1 << 14
"""Dirichlet vectors pay for tables only from so many rows, or beyond so many components in all."""

NO_VECTOR, ONES, PLAIN, BY_LOGS = range(4)
"""What a survey of Dirichlet weights finds: bad ones, all 1, ordinary ones, or some whose gammas need logarithms."""
WINDOW_SLOTS, WINDOW_CELLS, WINDOW_COLUMNS = 4096, 8192, 8
QUANTILE_ROWS, QUANTILE_COLUMNS, QUANTILE_GUIDE = 4096, 8, 2048
