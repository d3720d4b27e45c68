test_that("tau_1 is exact, and no feasible point passes an upper end", {
  set.seed(1)
  for (case in bound_cases) {
    for (q in c(1, 2, 3, Inf)) {
      truth <- random_factors(case$dim, case$ranks, case$symmetric)
      noise <- draw_noise(sample(c("gaussian", "heavy"), 1), case, truth)
      errors <- blockwise_errors(noise, truth, q, case$symmetric)
      modes <- which(!is.na(case$ranks))
      value <- function(k, factors) {
        w <- base_unfold(base_project(noise, factors, k), k)
        base_schatten(w, q, case$ranks[k])
      }
      expect_equal(errors$tau1[modes], sapply(modes, value, truth))
      expect_equal(nrow(errors$tau), length(modes))
      for (j in seq_along(modes)[-1]) {
        drawn <- replicate(10, {
          order <- sample(modes)
          factors <- truth
          for (group in base_groups(case$ranks, case$symmetric)) {
            u <- truth[[group[1]]]
            v <- noise_array(dim(u))
            v <- v - u %*% crossprod(u, v)
            factors[intersect(group, order[2:j])] <-
              list(v / base_schatten(v, q))
          }
          value(order[1], factors)
        })
        expect_lte(max(drawn), errors$tau[j, "lower"] * (1 + 1e-3))
      }
    }
  }
})

test_that("lower ends never pass upper ends before they are tidied", {
  set.seed(2)
  for (case in bound_cases) {
    for (q in c(1, 1.5, 2, 3, Inf)) {
      truth <- random_factors(case$dim, case$ranks, case$symmetric)
      noise <- draw_noise(sample(c("heavy", "adversarial"), 1), case, truth)
      source <- as_source(noise, case$symmetric)
      ranks <- as.integer(case$ranks)
      groups <- compressed_groups(source$symmetric, ranks)
      raw <- cpp_blockwise_errors(
        source, groups, ranks, truth, q, Inf, source$settings
      )
      expect_true(all(raw$lower <= raw$upper + 1e-10 * base_norm(noise)))
      expect_gte(paired_xi(source, ranks) * (1 + 1e-10), tail(raw$lower, 1))
    }
  }
})

test_that("for a matrix the intervals are the known points", {
  set.seed(3)
  noise <- noise_array(c(12, 9))
  truth <- random_factors(c(12, 9), c(3, 3))
  outside <- lapply(truth, function(u) diag(nrow(u)) - tcrossprod(u))
  tau2 <- max(
    norm(outside[[1]] %*% noise, "2"), norm(noise %*% outside[[2]], "2")
  )
  for (q in c(1, 2, Inf)) {
    errors <- blockwise_errors(noise, truth, q)
    expect_equal(unname(errors$xi), rep(base_schatten(noise, 2, 3), 2))
    expect_equal(errors$tau[[2, "upper"]], tau2)
    expect_equal(errors$tau[[2, "lower"]], tau2, tolerance = 1e-3)
  }
})

test_that("noise within the ranks has its norm as xi", {
  set.seed(4)
  for (case in bound_cases) {
    noise <- low_rank_array(case$dim, case$ranks, case$symmetric)
    truth <- random_factors(case$dim, case$ranks, case$symmetric)
    errors <- blockwise_errors(noise, truth, symmetric = case$symmetric)
    expect_equal(unname(errors$xi), rep(base_norm(noise), 2))
  }
})

test_that("zero noise, full ranks, any scale and a high order work", {
  set.seed(5)
  truth <- random_factors(c(4, 3, 5), c(2, 3, 2))
  expect_equal(sum(blockwise_errors(array(0, c(4, 3, 5)), truth)$tau), 0)
  noise <- noise_array(c(4, 3, 5))
  plain <- blockwise_errors(noise, truth)
  large <- blockwise_errors(noise * 1e200, truth)
  expect_equal(large$tau / 1e200, plain$tau, tolerance = 1e-4)
  expect_match(printed(plain), "at least at most.*tau_3.*xi")
  high <- blockwise_errors(
    noise_array(rep(2, 10)), random_factors(rep(2, 10), rep(1, 10))
  )
  expect_true(all(high$tau > 0 & high$tau <= high$xi[["upper"]] + 1e-12))
})

test_that("Lemma 2 is its sum over blocks, and holds", {
  set.seed(6)
  noise <- noise_array(c(7, 6, 5))
  truth <- random_factors(dim(noise), c(2, 3, 2))
  estimate <- lapply(truth, perturb_subspace, 0.2)
  outside <- lapply(truth, function(u) diag(nrow(u)) - tcrossprod(u))
  terms <- apply(expand.grid(0:1, 0:1, 0:1) == 1, 1, function(away) {
    blocks <- replace(truth, away, outside[away])
    base_norm(base_project(noise, blocks)) * 0.2^sum(away)
  })
  expect_equal(noise_projection_bound(noise, truth, estimate), sum(terms))
  expect_lte(base_norm(base_project(noise, estimate)), sum(terms))
})

test_that("bad factors and orders are refused", {
  set.seed(7)
  noise <- noise_array(c(5, 5, 4), list(1:2))
  truth <- random_factors(dim(noise), c(2, 2, 2))
  expect_refused(blockwise_errors(noise, truth, 0.5), "argument", "`q`")
  expect_refused(
    blockwise_errors(noise, lapply(truth, `*`, 2)), "factors", "orthonormal"
  )
  expect_refused(blockwise_errors(noise, truth[c(3, 2, 1)]), "factors")
  expect_refused(blockwise_errors(noise, truth, 2, 1:2), "symmetric", "same")
})
