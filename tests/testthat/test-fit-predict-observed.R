set.seed(1)
labels <- list(user = paste0("u", 1:30), film = letters[1:20], day = NULL)
whole <- 3 + low_rank_array(c(30, 20, 6), c(2, 2, 2)) * 20
whole <- as.array(list_some(whole + 0.3 * noise_array(dim(whole)), 0.4))
dimnames(whole) <- labels
whole[5, , ] <- NA
fit <- hooi(as_tensor(whole, dense = FALSE), 3, noise = "equal")

test_that("an item with no entry, or an unknown one, is the average item", {
  values <- fitted(fit)
  expect_equal(values[5, , ], colMeans(values[-5, , ]))
  asked <- data.frame(user = c("u2", "new"), film = "c", day = 4)
  expect_message(found <- augment(fit, asked), class = "hooi_message_unseen")
  expect_equal(found$.fitted, unname(values[c(2, 5), "c", 4]))
})

test_that("a new item's scores are its posterior mean under the prior", {
  new <- array(NA_real_, c(2, 20, 6))
  new[1, c(3, 9), 2] <- c(5, 2)
  for (model in list(fit, rotate_factors(fit))) {
    average <- colMeans(model$factors$user)
    slices <- base_expand(model$core, replace(model$factors, 1, list(NULL)))
    design <- t(slices[, c(3, 9), 2])
    prior <- model$shrinkage$covariances$user
    spread <- design %*% prior %*% t(design) + diag(model$shrinkage$sigma^2, 2)
    expected <- average +
      prior %*% t(design) %*% solve(spread, c(5, 2) - design %*% average)
    expect_equal(
      predict(model, new, mode = 1), rbind(c(expected), average),
      tolerance = 1e-6, ignore_attr = TRUE
    )
  }
})

test_that("an old item gets its own row again, and labels find the cells", {
  scores <- predict(fit, whole[1:3, , ], mode = "user")
  expect_equal(scores, fit$factors$user[1:3, ], tolerance = 0.02)
  shuffled <- as_tensor(whole[1:3, 20:1, ], dense = FALSE)
  expect_equal(predict(fit, shuffled, mode = "user"), scores)
  expect_refused(predict(fit, unname(whole[1:3, 1:9, ]), mode = 1), "shape")
})

test_that("a plain fit scores a long list as it does the array", {
  plain <- hooi(whole[-5, , ], 3)
  new <- whole[c(1:4, 6:30), , ]
  new[2, , ] <- NA
  new[2, 1, 1] <- 3
  expected <- expect_warned(predict(plain, new, mode = 1), "undetermined")
  listed <- as_tensor(new, dense = FALSE)
  scores <- without_arrays(new, {
    expect_warned(predict(plain, listed, mode = 1), "undetermined", "u2")
  })
  expect_equal(scores, expected, tolerance = 1e-6)
})
