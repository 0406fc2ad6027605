# What collecting garbage costs a function that short timings would let off.

# It rises with each collection.
collecting <- function() sum(gc.time()[1:3])

# The share of its time that `draw` spends collecting garbage, from one collection to the end of the next.
# It is of CPU time, which a busy neighbour does not add to.
share_of_a_cycle <- function(draw, most_seconds = 0.3) {
  clocks <- function() c(sum(gc.time()[1:2]), sum(proc.time()[1:2]))
  gc(full = FALSE)
  start <- clocks()
  repeat {
    for (i in 1:10) draw()
    spent <- clocks() - start
    if (spent[1] > 0 || spent[2] > most_seconds) return(spent[1] / max(spent[2], 1e-3))
  }
}
