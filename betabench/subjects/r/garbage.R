# What collecting garbage costs a function that short timings would let off.

collecting <- function() gc.time()[3]

# The share of its time that `draw` spends collecting garbage, from one collection to the end of the next.
share_of_a_cycle <- function(draw, most_seconds = 0.3) {
  gc(full = FALSE)
  before <- collecting()
  start <- now()
  while (collecting() == before && now() - start < most_seconds) for (i in 1:10) draw()
  (collecting() - before) / (now() - start)
}
