// Numbers to text and back, to the last bit. R's own reader is not correctly rounded.
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "api_convert.h"

// Text that is not wholly a decimal number, an infinity or NaN gives NA.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_parse_numbers(const Rcpp::CharacterVector& text) {
  Rcpp::NumericVector numbers(text.size());
  for (R_xlen_t i = 0; i < text.size(); ++i) {
    const char* begin = CHAR(STRING_ELT(text, i));
    char* end = nullptr;
    const double number = std::strtod(begin, &end);
    const bool is_whole = end != begin && *end == '\0' && std::strpbrk(begin, "xX(") == nullptr;
    numbers[i] = is_whole ? number : NA_REAL;
  }
  return numbers;
}

// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector cpp_format_numbers(const Rcpp::NumericVector& numbers) {
  Rcpp::CharacterVector text(numbers.size());
  for (R_xlen_t i = 0; i < numbers.size(); ++i) {
    const double number = numbers[i];
    if (!std::isfinite(number)) {
      text[i] =
          std::isinf(number) ? (number > 0 ? "Inf" : "-Inf") : (R_IsNA(number) ? "NA" : "NaN");
      continue;
    }
    char digits[32];
    std::snprintf(digits, sizeof digits, "%.15g", number);
    if (std::strtod(digits, nullptr) != number)
      std::snprintf(digits, sizeof digits, "%.17g", number);
    text[i] = digits;
  }
  return text;
}
