# The study's generators in plain R, written from the steps that it prints, with the misprints corrected.
# Step and algorithm numbers are those of Almaraz Luengo and Gragera (2023).
#
# Each takes the sample size and the two shapes, and draws one random number at a time, as the study did.
# It returns the sample, with the trials that it took as an attribute.

counted <- function(sample, trials) {
  attr(sample, "trials") <- trials
  sample
}

# Algorithm 19.
draw_gamma <- function(n, alpha, beta) {
  y <- rgamma(n, alpha)
  y / (y + rgamma(n, beta))
}

# Algorithm 20, with R's own sort.
draw_sort <- function(n, alpha, beta) {
  out <- numeric(n)
  size <- alpha + beta - 1
  for (i in seq_len(n)) out[i] <- sort(runif(size))[alpha]
  counted(out, n)
}

# Algorithm 20, with the selection of Floyd and Rivest, whose preliminary sample is only for over 600 values.
draw_select <- function(n, alpha, beta) {
  out <- numeric(n)
  size <- alpha + beta - 1
  k <- alpha
  for (index in seq_len(n)) {
    x <- runif(size)
    left <- 1
    right <- size
    while (right > left) {
      t <- x[k]
      i <- left
      j <- right
      x[k] <- x[left]
      x[left] <- t
      if (x[right] > t) {
        x[left] <- x[right]
        x[right] <- t
      }
      while (i < j) {
        held <- x[i]
        x[i] <- x[j]
        x[j] <- held
        i <- i + 1
        j <- j - 1
        while (x[i] < t) i <- i + 1
        while (x[j] > t) j <- j - 1
      }
      if (x[left] == t) {
        x[left] <- x[j]
      } else {
        j <- j + 1
        x[right] <- x[j]
      }
      x[j] <- t
      if (j <= k) left <- j + 1
      if (k <= j) right <- j - 1
    }
    out[index] <- x[k]
  }
  counted(out, n)
}

# Algorithm 5.
draw_johnk <- function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      y <- runif(1)^(1 / alpha)
      z <- runif(1)^(1 / beta)
      if (y + z <= 1) break
    }
    out[i] <- y / (y + z)
  }
  counted(out, trials)
}

# The study gives no tolerance. This is the library's.
draw_bisection <- function(n, alpha, beta) {
  out <- numeric(n)
  for (i in seq_len(n)) {
    u <- runif(1)
    tolerance <- 1e-10 * min(u, 1 - u)
    low <- at_low <- 0
    high <- at_high <- 1
    repeat {
      x <- (low + high) / 2
      if (at_high - at_low <= tolerance || x <= low || x >= high) break
      at_x <- pbeta(x, alpha, beta)
      if (at_x < u) {
        low <- x
        at_low <- at_x
      } else {
        high <- x
        at_high <- at_x
      }
    }
    out[i] <- x
  }
  counted(out, n)
}

# Algorithm 7.
draw_bn <- function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  A <- alpha - 1
  B <- beta - 1
  C <- A + B
  L <- C * log(C)
  mu <- A / C
  sigma <- 0.5 / sqrt(C)
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      z <- rnorm(1)
      x <- z * sigma + mu
      if (x < 0 || x > 1) next
      u <- runif(1)
      if (log(u) <= A * log(x / A) + B * log((1 - x) / B) + L + 0.5 * z^2) break
    }
    out[i] <- x
  }
  counted(out, trials)
}

# Algorithm 8.
draw_bs <- function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  A <- alpha - 1
  t <- sqrt(A + A)
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      z <- rnorm(1)
      x <- 0.5 * (1 + z / t)
      if (x < 0 || x > 1) next
      u <- runif(1)
      if (u <= 1 - z^4 / (8 * alpha - 12)) break
      if (u >= 1 - z^4 / (8 * alpha - 8) + 0.5 * (z^4 / (8 * alpha - 8))^2) next
      if (log(u) <= A * log(4 * x * (1 - x)) + z^2 / 2) break
    }
    out[i] <- x
  }
  counted(out, trials)
}

# Algorithm 9.
draw_sw2 <- function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  t <- sqrt(alpha * (1 - alpha)) / (sqrt(beta * (1 - beta)) + sqrt(alpha * (1 - alpha)))
  p <- beta * t / (alpha * (1 - t) + beta * t)
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      u <- runif(1)
      e <- rexp(1)
      if (u > p) {
        x <- 1 - (1 - t) * ((1 - u) / (1 - p))^(1 / beta)
        if ((1 - alpha) * log(x / t) <= e) break
      } else {
        x <- t * (u / p)^(1 / alpha)
        if ((1 - beta) * log((1 - x) / (1 - t)) <= e) break
      }
    }
    out[i] <- x
  }
  counted(out, trials)
}

# Algorithm 10.
draw_sw1 <- function(n, alpha, beta) {
  if (alpha > beta) return(1 - draw_sw1(n, beta, alpha))
  out <- numeric(n)
  trials <- 0
  t <- (1 - alpha) / (beta + 1 - alpha)
  p <- beta * t / (alpha * (1 - t)^beta + beta * t) # step 2 is printed without the exponent
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      u <- runif(1)
      e <- rexp(1)
      if (u > p) {
        x <- 1 - (1 - t) * ((1 - u) / (1 - p))^(1 / beta)
        if ((1 - alpha) * log(x / t) <= e) break
      } else {
        x <- t * (u / p)^(1 / alpha)
        if ((1 - beta) * log(1 - x) <= e) break
      }
    }
    out[i] <- x
  }
  counted(out, trials)
}

# Algorithm 12.
draw_ba <- function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  a <- alpha + beta
  b <- if (min(alpha, beta) <= 1) max(1 / alpha, 1 / beta) else sqrt((a - 2) / (2 * alpha * beta - a))
  g <- alpha + 1 / b
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      u1 <- runif(1)
      u2 <- runif(1)
      v <- b * log(u1 / (1 - u1))
      w <- alpha * exp(v)
      if (a * log(a / (beta + w)) + g * v - 1.3862944 >= log(u1^2 * u2)) break
    }
    out[i] <- w / (beta + w)
  }
  counted(out, trials)
}

# Algorithm 13.
draw_bb <- function(n, alpha0, beta0) {
  out <- numeric(n)
  trials <- 0
  alpha <- min(alpha0, beta0)
  beta <- max(alpha0, beta0)
  a <- alpha + beta
  b <- sqrt((a - 2) / (2 * alpha * beta - a))
  g <- alpha + 1 / b
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      u1 <- runif(1)
      u2 <- runif(1)
      v <- b * log(u1 / (1 - u1))
      w <- alpha * exp(v)
      z <- u1^2 * u2
      r <- g * v - 1.3862944
      s <- alpha + r - w
      if (s + 2.609438 >= 5 * z) break
      t <- log(z)
      if (s >= t) break
      if (r + a * log(a / (beta + w)) >= t) break
    }
    out[i] <- if (alpha == alpha0) w / (beta + w) else beta / (beta + w) # steps 17 and 19 are printed with b
  }
  counted(out, trials)
}

# Algorithm 14.
draw_bc <- function(n, alpha0, beta0) {
  out <- numeric(n)
  trials <- 0
  alpha <- max(alpha0, beta0)
  beta <- min(alpha0, beta0)
  a <- alpha + beta
  b <- 1 / beta
  delta <- 1 + alpha - beta
  k1 <- delta * (0.25 + 0.75 * beta) / (18 * alpha * b - 14)
  k2 <- 0.25 + (0.5 + 0.25 / delta) * beta
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      u1 <- runif(1)
      u2 <- runif(1)
      if (u1 < 0.5) {
        y <- u1 * u2
        z <- u1 * y
        if (0.25 * u2 + z - y >= k1) next
      } else {
        z <- u1^2 * u2
        if (z <= 0.25) {
          v <- b * log(u1 / (1 - u1))
          w <- alpha * exp(v)
          break
        }
        if (z >= k2) next
      }
      v <- b * log(u1 / (1 - u1))
      w <- alpha * exp(v)
      if (a * (log(a / (beta + w)) + v) - 1.3862944 >= log(z)) break # step 22 is printed with z for log z
    }
    out[i] <- if (alpha == alpha0) w / (beta + w) else beta / (beta + w)
  }
  counted(out, trials)
}

# The set-up that Algorithms 15 to 18 share: the mode x3, the inflection points x2 and x4, and the feet x1 and x5
# of the tangents there, with the density and its rate of decay. A missing tail has area 0.
landmarks <- quote({
  A <- alpha - 1
  B <- beta - 1
  C <- A + B
  L <- C * log(C)
  x1 <- x2 <- f1 <- f2 <- f4 <- f5 <- 0
  x4 <- x5 <- lambda1 <- lambda2 <- lambda4 <- lambda5 <- 1
  x3 <- A / C
  D <- if (C > 1) sqrt(A * B / (C - 1)) / C else Inf
  if (A > 1 && D < x3) {
    x2 <- x3 - D
    x1 <- max(0, x2 - x2 * (1 - x2) / (A - C * x2))
    lambda1 <- A / x1 - B / (1 - x1)
    lambda2 <- A / x2 - B / (1 - x2)
    f1 <- exp(A * log(x1 / A) + B * log((1 - x1) / B) + L)
    f2 <- exp(A * log(x2 / A) + B * log((1 - x2) / B) + L)
  }
  if (B > 1 && x3 + D < 1) {
    x4 <- x3 + D
    x5 <- min(1, x4 - x4 * (1 - x4) / (A - C * x4))
    lambda4 <- B / (1 - x4) - A / x4
    lambda5 <- B / (1 - x5) - A / x5
    f4 <- exp(A * log(x4 / A) + B * log((1 - x4) / B) + L)
    f5 <- exp(A * log(x5 / A) + B * log((1 - x5) / B) + L)
  }
})

# Put that set-up at the head of a function, so that its constants are the function's own variables.
with_landmarks <- function(draw) {
  body(draw) <- call("{", landmarks, body(draw))
  draw
}

# Algorithm 15.
draw_bnm <- with_landmarks(function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  sigma <- 0.5 / sqrt(C)
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      z <- rnorm(1)
      x <- z * sigma + x3
      if (x < 0 || x > 1) next
      u <- runif(1)
      s <- if (x <= x1 || x > x5) 0 else if (x <= x3) (x - x1) / (x3 - x1) else (x5 - x) / (x5 - x3)
      if (u * exp(-z^2 / 2) <= s) break
      if (log(u) <= A * log(x / A) + B * log((1 - x) / B) + L + 0.5 * z^2) break
    }
    out[i] <- x
  }
  counted(out, trials)
})

# Algorithm 16.
draw_b2p <- with_landmarks(function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  p1 <- x3 - x2
  p2 <- (x4 - x3) + p1
  p3 <- f2 * x2 / 2 + p2
  p4 <- f4 * (1 - x4) / 2 + p3
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      u <- runif(1) * p4
      w <- runif(1)
      if (u <= p1) {
        x <- x2 + w * (x3 - x2)
        v <- u / p1
        if (v <= f2 + w * (1 - f2)) break
      } else if (u <= p2) {
        x <- x3 + w * (x4 - x3)
        v <- (u - p1) / (p2 - p1)
        if (v <= 1 - (1 - f4) * w) break
      } else {
        w2 <- runif(1)
        if (w2 > w) w <- w2
        if (u <= p3) {
          x <- w * x2
          v <- (u - p2) / (p3 - p2) * w * f2
          if (x > x1 && v <= f2 * (x - x1) / (x2 - x1)) break
        } else {
          x <- 1 - w * (1 - x4)
          v <- (u - p3) / (p4 - p3) * (1 - x) * f4 / (1 - x4)
          if (x < x5 && v <= f4 * (x5 - x) / (x5 - x4)) break
        }
      }
      P <- log(v)
      if (P > -(x - x3)^2 * (C + C)) next
      if (P <= A * log(x / A) + B * log((1 - x) / B) + L) break
    }
    out[i] <- x
  }
  counted(out, trials)
})

# Algorithm 17.
draw_b2pe <- with_landmarks(function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  p1 <- x4 - x2
  p2 <- f2 / lambda2 + p1
  p3 <- f4 / lambda4 + p2
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      u <- runif(1) * p3
      v <- runif(1)
      if (u <= p1) {
        x <- x2 + u
        if (x < x3 && v < f2 + (x - x2) * (1 - f2) / (x3 - x2)) break
        if (x >= x3 && v < f4 + (x4 - x) * (1 - f4) / (x4 - x3)) break
      } else if (u <= p2) {
        u <- (u - p1) / (p2 - p1)
        x <- x2 + log(u) / lambda2
        if (v < (lambda2 * (x - x2) + 1) / u) break
        if (x <= 0) next
        v <- v * f2 * u
      } else {
        u <- (u - p2) / (p3 - p2)
        x <- x4 - log(u) / lambda4
        if (v < (lambda4 * (x4 - x) + 1) / u) break
        if (x >= 1) next
        v <- v * f4 * u
      }
      P <- log(v)
      if (P > -(x - x3)^2 * (C + C)) next
      if (P <= A * log(x / A) + B * log((1 - x) / B) + L) break
    }
    out[i] <- x
  }
  counted(out, trials)
})

# Algorithm 18.
draw_b4pe <- with_landmarks(function(n, alpha, beta) {
  out <- numeric(n)
  trials <- 0
  p1 <- f2 * (x3 - x2)
  p2 <- f4 * (x4 - x3) + p1
  p3 <- f1 * (x2 - x1) + p2
  p4 <- f5 * (x5 - x4) + p3
  p5 <- (1 - f2) * (x3 - x2) + p4
  p6 <- (1 - f4) * (x4 - x3) + p5
  p7 <- (f2 - f1) * (x2 - x1) / 2 + p6
  p8 <- (f4 - f5) * (x5 - x4) / 2 + p7
  p9 <- f1 / lambda1 + p8
  p10 <- f5 / lambda5 + p9
  for (i in seq_len(n)) {
    repeat {
      trials <- trials + 1
      u <- runif(1) * p10
      if (u <= p4) {
        x <- if (u <= p1) {
          x2 + u / f2
        } else if (u <= p2) {
          x3 + (u - p1) / f4
        } else if (u <= p3) {
          x1 + (u - p2) / f1
        } else {
          x4 + (u - p3) / f5
        }
        break
      }
      w <- runif(1)
      if (u <= p5) {
        x <- x2 + w * (x3 - x2)
        if ((u - p4) / (p5 - p4) <= w) break
        v <- f2 + (u - p4) / (x3 - x2)
      } else if (u <= p6) {
        x <- x3 + w * (x4 - x3)
        if ((p6 - u) / (p6 - p5) >= w) break
        v <- f4 + (u - p5) / (x4 - x3)
      } else if (u <= p8) {
        w2 <- runif(1)
        if (w2 > w) w <- w2
        if (u <= p7) {
          x <- x1 + w * (x2 - x1)
          v <- f1 + 2 * w * (u - p6) / (x2 - x1)
          if (v < f2 * w) break
        } else {
          x <- x5 - w * (x5 - x4)
          v <- f5 + 2 * w * (u - p7) / (x5 - x4)
          if (v <= f4 * w) break
        }
      } else if (u <= p9) {
        u <- (p9 - u) / (p9 - p8)
        x <- x1 + log(u) / lambda1
        if (x <= 0) next
        if (w <= (lambda1 * (x - x1) + 1) / u) break
        v <- w * f1 * u
      } else {
        u <- (p10 - u) / (p10 - p9)
        x <- x5 - log(u) / lambda5
        if (x >= 1) next
        if (w <= (lambda5 * (x5 - x) + 1) / u) break
        v <- w * f5 * u
      }
      P <- log(v)
      if (P > -(x - x3)^2 * (C + C)) next
      if (P <= A * log(x / A) + B * log((1 - x) / B) + L) break
    }
    out[i] <- x
  }
  counted(out, trials)
})
