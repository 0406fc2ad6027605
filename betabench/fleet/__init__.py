"""`--scheduler`: a run on every host of a Dask cluster, and checks spread over its workers."""
