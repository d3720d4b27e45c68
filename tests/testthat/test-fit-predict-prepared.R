test_that("new samples are centred and scaled by the training values", {
  set.seed(1)
  all <- shifted_array(c(18, 9, 8))
  x <- all[1:14, , ]
  means <- base_means(x, 1)
  sizes <- base_rms(base_center(x, 1), 2)
  by_hand <- function(y) sweep(base_center(y, 1, means), 2, sizes, "/")
  new <- all[15:18, , ]
  for (data in list(new, hide(new, 0.2), to_sparse(new))) {
    y <- by_hand(as.array(data))
    expect_equal(
      predict(hooi(x, c(NA, 2, 2), center = 1, scale = 2), data),
      predict(hooi(by_hand(x), c(NA, 2, 2)), y)
    )
    expect_equal(
      predict(hooi(x, 2, center = 1, scale = 2), data, mode = 1),
      predict(hooi(by_hand(x), 2), y, mode = 1)
    )
  }
  fit <- hooi(x, c(NA, 2, 2), center = 1, scale = 2)
  alone <- predict(fit, new[2, , ])
  expect_equal(alone[1, , ], base_project(by_hand(new), fit$factors)[2, , ])
})

test_that("the training items get their own scores back, alone or together", {
  set.seed(2)
  x <- shifted_array()
  some <- x[3:5, , ]
  stored <- function(y) {
    list(y, to_sparse(y), file_tensor(local_file(npy_bytes(y), env = here)))
  }
  here <- environment()
  for (steps in preparations) {
    fit <- fit_prepared(x, 2, steps, tol = 0, max_iter = 300)
    partial <- fit_prepared(x, c(NA, 2, 2), steps)
    two_free <- fit_prepared(x, c(NA, NA, 2), steps)
    for (data in stored(x)) {
      expect_equal(predict(fit, data), fit$core)
      expect_equal(predict(two_free, data), two_free$core)
      expect_equal(predict(fit, data, mode = 3), fit$factors[[3]])
    }
    for (data in stored(some)) {
      expect_equal(predict(fit, data, mode = 1), fit$factors[[1]][3:5, ])
      expect_equal(predict(partial, data), partial$core[3:5, , ])
      expect_equal(predict(two_free, data), two_free$core[3:5, , ])
    }
  }
  fit <- hooi(x, c(NA, NA, 2), center = 1)
  expect_refused(predict(fit, x[1:3, 1:4, ]), "shape", "means do not apply")
})

test_that("a fit's noise weighs prepared new data of any storage alike", {
  set.seed(3)
  x <- shifted_array()
  fit <- hooi(x, 2, center = c(1, 3), scale = 2, noise = "unequal")
  for (mode in list(NULL, 1, 2)) {
    expect_equal(predict(fit, to_sparse(x), mode), predict(fit, x, mode))
  }
  expect_equal(predict(fit, x), fit$core, tolerance = 1e-6)
})

test_that("a shrunken fit prepares listed items by their labels", {
  set.seed(4)
  all <- shifted_array(c(18, 9, 8))
  dimnames(all) <- list(id = 1:18, kind = letters[1:9], day = 1:8)
  x <- all[1:14, , ]
  fit <- hooi(x, 2, center = 1, scale = 2, shrink = TRUE)
  sizes <- base_rms(base_center(x, 1), 2)
  prepared <- sweep(base_center(all, 1, base_means(x, 1)), 2, sizes, "/")
  by_hand <- hooi(prepared[1:14, , ], 2, shrink = TRUE)
  expect_equal(
    predict(fit, all[15:18, c(7, 2, 5), ], mode = 1),
    predict(by_hand, prepared[15:18, c(7, 2, 5), ], mode = 1),
    tolerance = 1e-6
  )
  stranger <- data.frame(id = "new", kind = "c", day = "2")
  expect_equal(
    hush(augment(fit, stranger))$.fitted, mean(fitted(fit)[, "c", "2"])
  )
})
