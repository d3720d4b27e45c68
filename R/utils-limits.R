# The limits that a container, a batch job or the shell puts on this process.
# Each function reads Linux's files under `root`, and finds no limit elsewhere.

#' @param root String: the top of the file system, without its last slash.
#' @noRd
allowed_cores <- function(root = "") {
  share <- function(quota, period) {
    if (isTRUE(quota > 0 && period > 0)) ceiling(quota / period) else Inf
  }
  quotas <- vapply(cgroup_folders("cpu", root), function(folder) {
    number <- function(file) read_numbers(file.path(folder, file))
    both <- number("cpu.max")
    min(
      share(both[1], both[2]),
      share(number("cpu.cfs_quota_us"), number("cpu.cfs_period_us"))
    )
  }, 1)
  as.integer(
    min(cpp_available_cores(), quotas, variable_limit("SLURM_CPUS_PER_TASK"))
  )
}

#' In bytes
#' @inheritParams allowed_cores
#' @noRd
allowed_memory <- function(root = "") {
  files <- outer(
    cgroup_folders("memory", root),
    c("memory.max", "memory.high", "memory.limit_in_bytes"), file.path
  )
  job <- min(
    variable_limit("SLURM_MEM_PER_NODE"),
    variable_limit("SLURM_MEM_PER_CPU") * variable_limit("SLURM_CPUS_ON_NODE")
  )
  min(
    cpp_physical_memory(), unlist(lapply(files, read_numbers)), 2^20 * job,
    address_room("Max address space", "VmSize:", root),
    address_room("Max data size", "VmData:", root),
    na.rm = TRUE
  )
}

#' What `ulimit` leaves, since R and its libraries take their share of it
#' @param limit,use Strings: the starts of the lines that hold the two.
#' @inheritParams allowed_cores
#' @noRd
address_room <- function(limit, use, root) {
  field <- function(file, start) {
    read_numbers(file.path(root, "proc/self", file), start)[1]
  }
  used <- sum(1024 * field("status", use), na.rm = TRUE)
  max(0, field("limits", limit) - used)
}

#' The folders of this process's control group and of those above it
#' @param controller String: as version 1 names it. Version 2 has one tree.
#' @inheritParams allowed_cores
#' @noRd
cgroup_folders <- function(controller, root) {
  has_controller <- function(list) grepl(sprintf("\\b%s\\b", controller), list)
  groups <- read_lines(file.path(root, "proc/self/cgroup"))
  mounts <- read_lines(file.path(root, "proc/self/mountinfo"))
  folders <- lapply(mounts[grepl(" - cgroup2? ", mounts)], function(mount) {
    fields <- gsub("\\040", " ", strsplit(mount, " ")[[1]], fixed = TRUE)
    own <- if (grepl(" - cgroup2 ", mount)) {
      startsWith(groups, "0::")
    } else {
      has_controller(fields[length(fields)]) &
        has_controller(sub("^[^:]*:([^:]*):.*", "\\1", groups))
    }
    if (!any(own)) {
      return(NULL)
    }
    path <- sub("^[^:]*:[^:]*:", "", groups[own][1])
    # A container may have mounted only its own branch of the tree.
    branch <- fields[4]
    if (startsWith(path, branch)) path <- substring(path, nchar(branch) + 1L)
    below <- strsplit(path, "/")[[1]]
    Reduce(
      file.path, below[nzchar(below)], paste0(root, fields[5]),
      accumulate = TRUE
    )
  })
  as.character(unlist(folders))
}

#' @param path String.
#' @noRd
read_lines <- function(path) {
  if (file.access(path, 4L) != 0L) {
    return(character())
  }
  tryCatch(readLines(path, warn = FALSE), condition = function(c) character())
}

#' The words that follow `start` on a line; "max" and "unlimited" give `NA`
#' @param path,start Strings.
#' @noRd
read_numbers <- function(path, start = "") {
  lines <- read_lines(path)
  rest <- substring(lines[startsWith(lines, start)], nchar(start) + 1L)
  cpp_parse_numbers(strsplit(trimws(c(rest, "max")[1]), "\\s+")[[1]])
}

#' @param name String: an environment variable that may hold a count.
#' @noRd
variable_limit <- function(name) {
  text <- Sys.getenv(name, names = FALSE)
  count <- if (nzchar(text)) cpp_parse_numbers(text) else NA
  if (!is.na(count) && count >= 1) floor(count) else Inf
}
