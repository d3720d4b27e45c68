# A file system that holds these files, each given as its lines.
local_root <- function(..., env = parent.frame()) {
  root <- withr::local_tempdir(.local_envir = env)
  files <- list(...)
  for (name in names(files)) {
    dir.create(dirname(file.path(root, name)), FALSE, TRUE)
    writeLines(files[[name]], file.path(root, name))
  }
  root
}

mount_line <- function(at, type, options = "rw", branch = "/") {
  paste("31 22 0:28", branch, at, "rw shared:9 -", type, type, options)
}

withr::local_envvar(
  SLURM_CPUS_PER_TASK = NA, SLURM_MEM_PER_NODE = NA, SLURM_MEM_PER_CPU = NA,
  OMP_THREAD_LIMIT = NA
)
cores <- cpp_available_cores()

test_that("version 2 of cgroups limits cores and memory, from any level", {
  limited <- function(job, step) {
    local_root(
      "proc/self/cgroup" = "0::/job/step",
      "proc/self/mountinfo" = mount_line("/sys/fs/cgroup", "cgroup2"),
      "sys/fs/cgroup/job/cpu.max" = job[1],
      "sys/fs/cgroup/job/memory.max" = job[2],
      "sys/fs/cgroup/job/step/cpu.max" = step[1],
      "sys/fs/cgroup/job/step/memory.max" = step[2],
      env = parent.frame()
    )
  }
  none <- c("max 100000", "max")
  some <- c("50000 100000", "300000000")
  for (root in list(limited(none, some), limited(some, none))) {
    expect_equal(c(allowed_cores(root), allowed_memory(root)), c(1, 3e8))
  }
  root <- limited(none, c("150000 100000", "max"))
  expect_equal(allowed_cores(root), min(cores, 2))
  root <- limited(none, none)
  expect_equal(allowed_cores(root), cores)
  expect_equal(allowed_memory(root), cpp_physical_memory())
})

test_that("version 1 does too, in a container that mounts its own branch", {
  limited <- function(quota, bytes) {
    local_root(
      "proc/self/cgroup" = c(
        "5:cpuset:/other", "4:memory:/docker/a", "2:cpu,cpuacct:/docker/a/b"
      ),
      "proc/self/mountinfo" = c(
        mount_line("/cg/set", "cgroup", "rw,cpuset"),
        mount_line("/cg/the\\040cpu", "cgroup", "rw,cpu,cpuacct", "/docker/a"),
        mount_line("/cg/memory", "cgroup", "rw,memory", "/docker/a")
      ),
      "cg/the cpu/b/cpu.cfs_quota_us" = quota,
      "cg/the cpu/b/cpu.cfs_period_us" = "100000",
      "cg/memory/memory.limit_in_bytes" = bytes,
      env = parent.frame()
    )
  }
  root <- limited("100000", "200000000")
  expect_equal(c(allowed_cores(root), allowed_memory(root)), c(1, 2e8))
  root <- limited("-1", "9223372036854771712")
  expect_equal(allowed_cores(root), cores)
  expect_equal(allowed_memory(root), cpp_physical_memory())
})

test_that("ulimit leaves what the process has not yet mapped", {
  root <- local_root(
    "proc/self/limits" = c(
      "Max data size             unlimited            unlimited     bytes",
      "Max address space         409600000            unlimited     bytes"
    ),
    "proc/self/status" = c("VmSize:\t  100000 kB", "VmData:\t  50 kB")
  )
  expect_equal(allowed_memory(root), 300000 * 1024)
  expect_equal(allowed_memory(local_root()), cpp_physical_memory())
})

test_that("variables limit threads and memory, unless they are nonsense", {
  withr::local_options(hooi.threads = NULL)
  unlimited <- default_threads()
  for (value in c("", "0", "many")) {
    withr::local_envvar(OMP_THREAD_LIMIT = value)
    expect_identical(default_threads(), unlimited)
  }
  withr::local_envvar(
    OMP_THREAD_LIMIT = 1, SLURM_CPUS_PER_TASK = 1, SLURM_MEM_PER_CPU = 50,
    SLURM_CPUS_ON_NODE = 3
  )
  expect_identical(c(default_threads(), allowed_cores(local_root())), c(1L, 1L))
  expect_equal(allowed_memory(local_root()), 150 * 2^20)
})

test_that("under a real ulimit, a table too large for it is refused", {
  skip_on_cran()
  skip_if_not(file.exists("/proc/self/limits"))
  skip_if(nzchar(Sys.getenv("ASAN_OPTIONS")), "The sanitizer maps terabytes.")
  script <- local_file(c(
    "table <- data.frame(a = 1:1e3, b = 1:1e3, c = 1:1e3, value = 1)",
    "make <- function() hooi::as_tensor(table, dense = TRUE)",
    "refusal <- function() tryCatch(make(), error = class)[1]",
    "writeLines(refusal())", "options(hooi.memory = Inf)",
    "writeLines(refusal())"
  ), ".R")
  rscript <- file.path(R.home("bin"), "Rscript")
  said <- system(
    paste("ulimit -v 4000000;", shQuote(rscript), shQuote(script)), TRUE
  )
  expect_identical(said, rep("hooi_error_memory", 2))
})

test_that("what needs several arrays is refused before the first is made", {
  fit <- hooi(sparse_tensor(cbind(1:3, 1:3, 1:3), 1:3, rep(100, 3)), 2)
  withr::local_options(hooi.memory = 4e7)
  expect_refused(confint(fit), "memory", "`parm`")
  expect_refused(simulate_tucker(rep(100, 3), 2, 1), "memory", "`dim`")
})
