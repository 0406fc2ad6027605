# Other ordinary ways to write the functions of methods.R. Each style takes such a function and returns it rewritten,
# so that nothing differs but what the style names.

statements <- function(code) {
  if (is_call_of(code, "{")) do.call(c, lapply(as.list(code)[-1], statements)) else list(code)
}

block <- function(lines) as.call(c(quote(`{`), lines))

is_call_of <- function(code, name) is.call(code) && identical(code[[1]], as.name(name))

# Put `new` wherever `old` stands, which is an expression or a run of statements.
replaced <- function(code, old, new) {
  if (identical(code, old)) return(new)
  if (!is.call(code)) return(code)
  parts <- lapply(as.list(code), replaced, old, new)
  if (is_call_of(code, "{") && is_call_of(old, "{")) {
    run <- statements(old)
    for (first in rev(seq_along(parts))) {
      places <- first + seq_along(run) - 1
      if (identical(parts[places], run)) parts <- append(parts[-places], statements(new), first - 1)
    }
  }
  as.call(parts)
}

rewritten <- function(draw, old, new) {
  code <- replaced(body(draw), substitute(old), substitute(new))
  if (identical(code, body(draw))) stop("the style finds nothing to rewrite")
  body(draw) <- code
  draw
}

# A function's set-up, and the body of its loop over the variates.
anatomy <- function(draw) {
  lines <- statements(body(draw))
  place <- which(vapply(lines, is_call_of, TRUE, "for"))
  bookkeeping <- function(line) is_call_of(line, "<-") && deparse(line[[2]]) %in% c("out", "trials")
  setup <- Filter(Negate(bookkeeping), lines[seq_len(place - 1)])
  list(setup = setup, variate = statements(lines[[place]][[4]]))
}

style_plain <- function(draw) draw

# Every exchange of the printed SELECT goes through a function, which copies the vector.
style_swap <- function(draw) {
  draw <- rewritten(draw, {held <- x[i]; x[i] <- x[j]; x[j] <- held}, x <- swap(x, i, j))
  draw <- rewritten(draw, {x[k] <- x[left]; x[left] <- t}, x <- swap(x, left, k))
  draw <- rewritten(draw, {x[left] <- x[right]; x[right] <- t}, x <- swap(x, left, right))
  draw <- rewritten(draw, x[left] <- x[j], x <- swap(x, left, j))
  draw <- rewritten(draw, x[right] <- x[j], x <- swap(x, right, j))
  rewritten(draw, {x[j] <- t; if (j <= k) left <- j + 1}, if (j <= k) left <- j + 1)
}

swap <- compiler::cmpfun(function(x, i, j) {
  held <- x[i]
  x[i] <- x[j]
  x[j] <- held
  x
})

# A function makes one variate, set-up and all, and a loop calls it.
style_per_call <- function(draw) {
  parts <- anatomy(draw)
  mirrors <- vapply(parts$setup, function(line) "return" %in% all.names(line), TRUE) # it calls itself, shapes exchanged
  code <- block(c(parts$setup[!mirrors], parts$variate))
  code <- replaced(code, quote(trials <- trials + 1), quote(trials <<- trials + 1))
  code[[length(code)]] <- code[[length(code)]][[3]] # the value that it stored
  shapes <- lapply(names(formals(draw))[-1], as.name)
  one <- call("function", as.pairlist(formals(draw)[-1]), code)
  body(draw) <- block(c(parts$setup[mirrors], bquote({
    one <- .(one)
    out <- numeric(n)
    trials <- 0
    for (i in seq_len(n)) out[i] <- one(.(shapes[[1]]), .(shapes[[2]]))
    counted(out, max(trials, n))
  })))
  draw
}

style_setup_inside <- function(draw) {
  parts <- anatomy(draw)
  body(draw) <- bquote({
    out <- numeric(n)
    trials <- 0
    for (i in seq_len(n)) .(block(c(parts$setup, parts$variate)))
    counted(out, trials)
  })
  draw
}

# A trial's first two uniforms come from one call.
style_paired <- function(draw) {
  used <- all.names(body(draw))
  if ("u2" %in% used) {
    return(rewritten(draw, {u1 <- runif(1); u2 <- runif(1)}, {pair <- runif(2); u1 <- pair[1]; u2 <- pair[2]}))
  }
  if ("p10" %in% used) {
    draw <- rewritten(draw, u <- runif(1) * p10, {pair <- runif(2); u <- pair[1] * p10})
    return(rewritten(draw, w <- runif(1), w <- pair[2]))
  }
  rewritten(draw, {u <- runif(1) * p3; v <- runif(1)}, {pair <- runif(2); u <- pair[1] * p3; v <- pair[2]})
}

# Uniforms are drawn beforehand, a hundred at a time, so that a slice of a sample still pays its share.
style_pooled <- function(draw) {
  draw <- rewritten(draw, runif(1), {
    if (taken == 100) {
      pool <- runif(100)
      taken <- 0
    }
    pool[taken <- taken + 1]
  })
  rewritten(draw, trials <- 0, {trials <- 0; pool <- runif(100); taken <- 0})
}

# The logarithm of the density, in the last test of a trial, is a function of its own.
style_helper <- function(draw) {
  if ("u2" %in% all.names(body(draw))) {
    return(rewritten(draw, a * log(a / (beta + w)) + g * v - 1.3862944, log_ratio(w, v, a, beta, g)))
  }
  rewritten(draw, A * log(x / A) + B * log((1 - x) / B) + L, log_density(x, A, B, L))
}

log_ratio <- compiler::cmpfun(function(w, v, a, beta, g) a * log(a / (beta + w)) + g * v - 1.3862944)
log_density <- compiler::cmpfun(function(x, A, B, L) A * log(x / A) + B * log((1 - x) / B) + L)

# Define `name` as the function `original` in a style. Giving a function a body also drops its byte code.
restyle <- function(name, original, style, compiled) {
  draw <- style(get(original))
  body(draw) <- replaced(body(draw), as.name(original), as.name(name))
  assign(name, if (compiled) compiler::cmpfun(draw) else draw, globalenv())
  name
}
