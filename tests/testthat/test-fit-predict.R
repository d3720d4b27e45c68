test_that("scores are NA exactly where lm() cannot estimate them", {
  fit <- hooi(iris3[1:40, , ], c(NA, 2, 2))
  new <- iris3[41:43, , ]
  new[2, , 2:3] <- NA
  new[3, 1, 1] <- NA
  scores <- expect_warned(predict(fit, new), "undetermined", "mode 1: 2 ")
  design <- kronecker(fit$factors[[3]], fit$factors[[2]])
  expect_true(all(is.na(scores[2, , ])))
  expect_equal(c(scores[3, , ]), unname(coef(lm(c(new[3, , ]) ~ design - 1))))
  alone <- expect_warned(predict(fit, new[2, , ]), "undetermined")
  expect_true(all(is.na(alone)))

  fit <- hooi(iris3[1:40, , ], c(3, 2, 2))
  new[2, 3:4, 1] <- NA
  rows <- expect_warned(predict(fit, new, 1), "undetermined", "mode 1: 2 ")
  expect_identical(rowSums(is.na(rows)), c(0, 3, 0))
})

test_that("a score that is determined survives beside one that is not", {
  set.seed(1)
  # With 144 scores, the regression is solved by iteration.
  for (rank in c(2, 12)) {
    u <- diag(2) %x% random_basis(10, rank / 2)
    v <- random_basis(15, rank)
    core <- noise_array(c(rank, rank, 30))
    x <- base_expand(core, list(u, v, NULL))
    fit <- hooi(x, c(rank, rank, NA))
    fit$factors[1:2] <- list(u, v)
    new <- hide(x[, , 1:2], 0.02)
    new[11:20, , 1] <- NA
    core[-seq_len(rank / 2), , 1] <- NA
    scores <- expect_warned(predict(fit, new), "undetermined", "mode 3: 1 ")
    expect_equal(scores, core[, , 1:2])
  }
})

test_that("scores of rotated and extreme fits are least squares", {
  set.seed(2)
  x <- planted_array(layout_case(c(9, 8, 7), c(3, 2, 2)))
  new <- hide(x[1:3, , ], 0.3)
  fit <- rotate_factors(hooi(x * 1e200, c(3, 2, 2)))
  design <- base_expand(fit$core / 1e200, replace(fit$factors, 1, list(NULL)))
  expected <- apply(new, 1, function(y) {
    unname(coef(lm(c(y) ~ t(base_unfold(design, 1)) - 1)))
  })
  expect_equal(predict(fit, new * 1e200, 1), t(expected))
})
