"""Eight-lane vectors, on which every route is written."""
