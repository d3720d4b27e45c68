# Times of the CF conventions, such as "hours since 1900-01-01", as labels. Base
# R knows only the proleptic Gregorian calendar.

# The months of each calendar's cycle, which starts in the year 0.
common_year <- c(31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
leap_year <- replace(common_year, 2L, 29)
calendar_cycles <- list(
  noleap = common_year, "365_day" = common_year,
  all_leap = leap_year, "366_day" = leap_year,
  "360_day" = rep(30, 12L), "360" = rep(30, 12L),
  julian = c(leap_year, rep(common_year, 3L)),
  proleptic_gregorian = unlist(lapply(0:399, function(year) {
    is_leap <- year %% 4 == 0 && (year %% 100 != 0 || year == 0)
    if (is_leap) leap_year else common_year
  }))
)

# The standard calendar is the Julian one until 15 October 1582. From the year
# 0, the Julian calendar counts two days more to the same day.
mixed_calendars <- c("standard", "gregorian")
gregorian_start <- c(1582, 10, 15)
julian_lead <- 2

#' The days from the start of the year 0 to a date
#' @param date Numeric vector: the year, month and day.
#' @param calendar String.
#' @noRd
days_to_date <- function(date, calendar) {
  if (calendar %in% mixed_calendars) {
    if (sum((date - gregorian_start) * c(1e4, 100, 1)) < 0) {
      return(days_to_date(date, "julian") - julian_lead)
    }
    calendar <- "proleptic_gregorian"
  }
  cycle <- calendar_cycles[[calendar]]
  month <- 12 * date[1] + date[2] - 1
  month %/% length(cycle) * sum(cycle) +
    sum(cycle[seq_len(month %% length(cycle))]) + date[3] - 1
}

#' @param days Numeric vector, as from `days_to_date()`.
#' @inheritParams days_to_date
#' @noRd
format_days <- function(days, calendar) {
  if (calendar %in% mixed_calendars) {
    return(ifelse(
      days < days_to_date(gregorian_start, calendar),
      format_days(days + julian_lead, "julian"),
      format_days(days, "proleptic_gregorian")
    ))
  }
  cycle <- calendar_cycles[[calendar]]
  starts <- cumsum(cycle) - cycle
  day <- days %% sum(cycle)
  place <- findInterval(day, starts)
  month <- days %/% sum(cycle) * length(cycle) + place - 1
  sprintf("%s-%02.0f", format_months(month), day - starts[place] + 1)
}

#' @param months Numeric vector, counted from the start of the year 0.
#' @noRd
format_months <- function(months) {
  sprintf("%04.0f-%02.0f", months %/% 12, months %% 12 + 1)
}

# The seconds in each unit of time.
time_steps <- c(
  "weeks?" = 7 * 24 * 3600, "days?|d" = 24 * 3600, "hours?|hrs?|h" = 3600,
  "minutes?|mins?" = 60, "seconds?|secs?|s" = 1, "nanoseconds?|ns" = 1e-9,
  "milliseconds?|msecs?|ms" = 1e-3, "microseconds?|us" = 1e-6
)

#' The `step`, the origin's `date`, and its `seconds` in UTC; or `NULL`
#' @param units String.
#' @noRd
parse_time_units <- function(units) {
  pattern <- paste0(
    "^(\\w+) +since +(-?\\d+)(?:-(\\d\\d?))?(?:-(\\d\\d?))?",
    "(?:[ t]+(\\d\\d?)(?::(\\d\\d?))?(?::(\\d\\d?(?:\\.\\d*)?))?)?",
    " *(?:z|utc|gmt)? *(?:([+-]?)(\\d\\d?):?(\\d\\d)?)?$"
  )
  units <- tolower(trimws(units))
  found <- regmatches(units, regexec(pattern, units, perl = TRUE))[[1]]
  if (length(found) == 0L) {
    return(NULL)
  }
  numbers <- function(fields, absent) {
    as.numeric(replace(found[fields], found[fields] == "", absent))
  }
  date <- numbers(3:5, 1)
  zone <- sum(numbers(10:11, 0) * c(3600, 60)) * if (found[9] == "-") -1 else 1
  if (date[2] %in% 1:12 && date[3] %in% 1:31) {
    list(
      step = found[2], date = date,
      seconds = sum(numbers(6:8, 0) * c(3600, 60, 1)) - zone
    )
  }
}

#' Dates or times in UTC, or `NULL` where the values are not known as such
#' @param values Finite double vector.
#' @param units,calendar The coordinate's attributes.
#' @noRd
time_labels <- function(values, units, calendar) {
  origin <- if (rlang::is_string(units)) parse_time_units(units)
  calendar <- tolower(trimws(calendar %||% "standard"))
  if (is.null(origin) ||
    !calendar %in% c(names(calendar_cycles), mixed_calendars)) {
    return(NULL)
  }
  # Months and years differ in length, so their labels name no day.
  if (grepl("^(month|year)s?$", origin$step)) {
    months <- values * if (startsWith(origin$step, "year")) 12 else 1
    start <- 12 * origin$date[1] + origin$date[2] - 1
    is_known <- origin$date[3] == 1 | all(months %% 1 == 0)
    return(if (is_known) format_months(start + floor(months)))
  }
  step <- time_steps[
    vapply(sprintf("^(%s)$", names(time_steps)), grepl, NA, origin$step)
  ]
  if (length(step) == 1L) {
    format_seconds(
      origin$seconds + values * step[[1]], days_to_date(origin$date, calendar),
      calendar
    )
  }
}

#' As few digits of the clock as tell the times apart
#' @param seconds Double vector: the time since the start of a day.
#' @param day Number: that day, from `days_to_date()`.
#' @inheritParams days_to_date
#' @noRd
format_seconds <- function(seconds, day, calendar) {
  digits <- Find(
    function(digits) !anyDuplicated(round(seconds, digits)), c(0L, 3L, 6L),
    nomatch = 0L
  )
  seconds <- round(seconds, digits)
  dates <- format_days(day + seconds %/% seconds_per_day, calendar)
  clock <- seconds %% seconds_per_day
  if (all(clock == 0)) {
    return(dates)
  }
  seconds_format <- sprintf("%%0%d.%df", 2L + digits + (digits > 0L), digits)
  sprintf(
    paste0("%s %02.0f:%02.0f:", seconds_format), dates, clock %/% 3600,
    clock %/% 60 %% 60, clock %% 60
  )
}
