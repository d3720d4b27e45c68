# The order in time of labels that spell dates and times. English names of
# months are matched here, as strptime() would match those of the locale.

seconds_per_day <- 86400
day_names <- c(
  "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
)

# A pattern, and the orders in which its groups may stand: Y is a year, y one of
# two digits, m a month, d a day, and p a period in the unit u. Names of
# months have become "<1>" to "<12>", and "_" stands for any separator.
date_spellings <- list(
  "(\\d{4})[-/. ](\\d\\d?)[-/. ](\\d\\d?)" = "Ymd",
  "(\\d{4})(\\d\\d)(\\d\\d)" = "Ymd",
  "(\\d{4})[-/](\\d\\d?)" = "Ym",
  "(\\d\\d?)[-/](\\d{4})" = "mY",
  "(\\d\\d?)[.] ?(\\d\\d?)[.] ?(\\d{4})" = "dmY",
  "(\\d\\d)[.](\\d\\d)[.](\\d\\d)" = "dmy",
  "(\\d\\d?)/(\\d\\d?)/(\\d{4})" = c("dmY", "mdY"),
  "(\\d\\d?)-(\\d\\d?)-(\\d{4})" = c("dmY", "mdY"),
  "(\\d\\d?)/(\\d\\d?)/(\\d\\d)" = c("dmy", "mdy"),
  "(\\d\\d)-(\\d\\d)-(\\d\\d)" = c("dmy", "mdy", "ymd"),
  "(\\d\\d?)_<(\\d+)>_(\\d{4})" = "dmY",
  "(\\d\\d?)_<(\\d+)>_(\\d\\d)" = "dmy",
  "<(\\d+)>_(\\d\\d?)[-/, ]+(\\d{4})" = "mdY",
  "(\\d{4})_<(\\d+)>_(\\d\\d?)" = "Ymd",
  "<(\\d+)>_(\\d{4})" = "mY",
  "(\\d{4})_<(\\d+)>" = "Ym",
  "<(\\d+)>(?:-| ?')(\\d\\d)" = "my",
  "<(\\d+)> (\\d\\d?)" = "md",
  "(\\d\\d?)_<(\\d+)>" = "dm",
  "(\\d{4})_(q|h|w|m|wk|week)_(\\d\\d?)" = "Yup",
  "(q|h|w|wk|week)_(\\d\\d?)[-/, ]+(\\d{4})" = "upY"
)
periods_per_year <- c(h = 2, q = 4, m = 12, w = 53, wk = 53, week = 53)

clock_pattern <- paste0(
  "^(?<date>|.*?\\d|.*?>)(?:^|[ t_,]+|, at |(?<=\\d{4}):)",
  "(?<hour>\\d\\d?|(?<=^)\\d+)(?=:| ?[ap]\\.?m)(?::(?<minute>\\d\\d))?",
  "(?::(?<second>\\d\\d(?:[.,]\\d+)?))? ?(?:(?<half>[ap])\\.?m\\.?)? ?",
  "(?:z|[a-z]{3,4})? ?(?<offset>[-+]\\d\\d(?::?\\d\\d)?)?$"
)

#' The order of distinct labels in time, or `NULL` if they are not times
#' @param labels Character vector.
#' @param place String, or `NULL` for silence: where the first label stands.
#' @noRd
time_order <- function(labels, place = "") {
  # Most labels are no times, and the first few show it.
  if (length(labels) < 2L ||
    length(labels) > 10L && is.null(time_readings(labels[1:10]))) {
    return(NULL)
  }
  orders <- unique(lapply(time_readings(labels), order))
  if (length(orders) < 2L) {
    return(unlist(orders))
  }
  # Dashes, unlike slashes, nearly always have the day first.
  has_day_first <- grepl("^\\d+-\\d+-\\d{4}", labels[1])
  if (!is.null(place)) {
    warn_hooi("dates", c(
      "Dates such as {.val {labels[1]}}{place} may have the day or the month
       first. They are
       {if (has_day_first) 'sorted as if the day were' else 'not sorted'}.",
      i = "Write them as 2024-12-31 to have them sorted."
    ))
  }
  if (has_day_first) orders[[1]]
}

#' A vector of seconds for each way in which all labels read as times
#' @inheritParams time_order
#' @noRd
time_readings <- function(labels) {
  text <- tolower(trimws(gsub("[\u00a0\u202f]", " ", as_valid_utf8(labels))))
  in_cycle <- place_in_cycle(text)
  if (!is.null(in_cycle)) {
    return(list(in_cycle))
  }
  clock <- split_clock(number_months(text))
  dates <- unique(clock$date)
  readings <- lapply(date_readings(dates), function(days) {
    seconds_per_day * days[match(clock$date, dates)] + clock$seconds
  })
  if (length(readings) > 0L && all(nzchar(text))) readings
}

#' The places of names of months or days, which may start anywhere in the cycle
#' @param text Character vector in lower case.
#' @noRd
place_in_cycle <- function(text) {
  for (cycle in list(tolower(month.name), day_names)) {
    place <- pmatch(sub("[.]$", "", text), cycle, duplicates.ok = TRUE)
    if (!anyNA(place) && all(nchar(text) >= 3L)) {
      turned <- (place - place[1]) %% length(cycle)
      is_run <- length(place) > 3L && all(diff(turned) == 1L)
      return(if (is_run) turned else place)
    }
  }
  NULL
}

#' "Mon, 15th Jan 2024" becomes "15 <1> 2024"
#' @inheritParams place_in_cycle
#' @noRd
number_months <- function(text) {
  if (!any(grepl("[a-z]{3}", text, perl = TRUE))) {
    return(text)
  }
  starts <- function(name) {
    paste(substring(name, 1L, nchar(name):3L), collapse = "|")
  }
  days <- paste(vapply(day_names, starts, ""), collapse = "|")
  text <- sub(sprintf("^(%s)[.,]* ", days), "", text, perl = TRUE)
  text <- sub("(?<=\\d)(st|nd|rd|th)\\b( of)?", "", text, perl = TRUE)
  for (month in 1:12) {
    name <- starts(tolower(month.name[month]))
    text <- sub(
      sprintf("(?<![a-z])(%s)(?![a-z])[.]?", name), sprintf("<%d>", month),
      text,
      perl = TRUE
    )
  }
  text
}

#' Each label's `date`, and its time of day in `seconds`, less any offset
#' @inheritParams place_in_cycle
#' @noRd
split_clock <- function(text) {
  parts <- captured(clock_pattern, text)
  number <- function(digits) ifelse(nzchar(digits), loose_numbers(digits), 0)
  hour <- number(parts[, "hour"])
  hour <- ifelse(
    nzchar(parts[, "half"]), hour %% 12 + 12 * (parts[, "half"] == "p"), hour
  )
  offset <- sub(":", "", parts[, "offset"], fixed = TRUE)
  ahead <- ifelse(startsWith(offset, "-"), -1, 1) *
    (60 * number(substr(offset, 2L, 3L)) + number(substr(offset, 4L, 5L)))
  list(
    date = ifelse(nzchar(parts[, "hour"]), parts[, "date"], text),
    seconds = 60 * (60 * hour + number(parts[, "minute"]) - ahead) +
      number(parts[, "second"])
  )
}

#' A matrix of a pattern's groups, with "" where it does not match
#' @param pattern String.
#' @param text Character vector.
#' @noRd
captured <- function(pattern, text) {
  found <- regexpr(pattern, text, perl = TRUE)
  first <- attr(found, "capture.start")
  last <- first + attr(found, "capture.length") - 1L
  matrix(substring(text, first, last), length(text), dimnames = dimnames(first))
}

#' A vector of days for each way in which all dates can be read
#' @param dates Character vector.
#' @noRd
date_readings <- function(dates) {
  if (!any(nzchar(dates))) {
    return(list(0))
  }
  patterns <- sprintf("^%s$", gsub("_", "[-/., _]*", names(date_spellings)))
  # A column may mix spellings, so the k-th reading takes each one's k-th order.
  readings <- lapply(1:3, function(k) {
    days <- rep(NA_real_, length(dates))
    for (i in seq_along(patterns)) {
      fits <- which(is.na(days) & grepl(patterns[i], dates, perl = TRUE))
      if (length(fits) == 0L) next
      orders <- date_spellings[[i]]
      days[fits] <- count_days(
        captured(patterns[i], dates[fits]), orders[min(k, length(orders))]
      )
    }
    days
  })
  Filter(function(days) !anyNA(days), readings)
}

#' @param groups Character matrix: the numbers of each date.
#' @param order String: a letter for each of them.
#' @noRd
count_days <- function(groups, order) {
  part <- function(letter, otherwise) {
    place <- regexpr(letter, order, fixed = TRUE)
    if (place > 0L) as.integer(groups[, place]) else otherwise
  }
  # Years of two digits run from 1969 to 2068, as in POSIX. With no year, a leap
  # year admits every day.
  year <- part("Y", 1969L + (part("y", 0L) - 69L) %% 100L)
  day <- sprintf("%04d-%d-%d", year, part("m", 1L), part("d", 1L))
  units <- if (grepl("u", order)) groups[, regexpr("u", order)] else "w"
  # A period ends within its year, however high its number.
  share <- part("p", 0L) / max(periods_per_year[units], part("p", 0L))
  as.numeric(as.Date(day, "%Y-%m-%d")) + 364 * share
}
