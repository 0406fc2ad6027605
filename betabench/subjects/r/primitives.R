# The loops of primitives.py, step for step.

# `work` is put into the loop as it is written, since a call would cost more than any primitive.
repeating <- function(work) {
  eval(bquote(function(n, alpha, beta) {
    out <- numeric(n)
    power <- 0.7 * alpha
    never <- -1e300 * beta
    trials <- 0
    for (i in seq_len(n)) {
      trials <- trials + 1
      u <- runif(1)
      v <- 1 - u
      .(substitute(work))
      out[i] <- if (total != never) u else 0.5
    }
    attr(out, "trials") <- trials
    out
  }), globalenv())
}

draw_primitive_loop <- repeating(total <- v)
draw_primitive_uniform <- repeating(total <- v + runif(1) + runif(1) + runif(1) + runif(1))
draw_primitive_normal <- repeating(total <- v + rnorm(1) + rnorm(1) + rnorm(1) + rnorm(1))
draw_primitive_exponential <- repeating(total <- v + rexp(1) + rexp(1) + rexp(1) + rexp(1))
draw_primitive_log <- repeating(total <- log(v) + log(v + 1) + log(v + 2) + log(v + 3))
draw_primitive_exp <- repeating(total <- exp(v) + exp(v + 1) + exp(v + 2) + exp(v + 3))
draw_primitive_pow <- repeating(total <- v^power + (v + 1)^power + (v + 2)^power + (v + 3)^power)
draw_primitive_sqrt <- repeating(total <- sqrt(v) + sqrt(v + 1) + sqrt(v + 2) + sqrt(v + 3))
draw_primitive_arithmetic <- repeating({
  w <- (u * power + v) * (v * power - u) + (u + power) / (v + power)
  total <- (w * u - v) * (w * v + u) + (w - power) * (w + power) - (u * v + w) * power
})
draw_primitive_branch <- repeating({
  total <- v
  while (runif(1) < 0.5) total <- total + 1
})
