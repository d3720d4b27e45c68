#include "api_convert.h"
#include "io/number_text.h"

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_parse_numbers(const Rcpp::CharacterVector& text) {
  Rcpp::NumericVector numbers(text.size());
  const SEXP* strings = STRING_PTR_RO(text);
  std::transform(strings, strings + text.size(), numbers.begin(),
                 [](SEXP string) { return hooi::parse_number(CHAR(string)).value_or(NA_REAL); });
  return numbers;
}

// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector cpp_format_numbers(const Rcpp::NumericVector& numbers) {
  Rcpp::CharacterVector text(numbers.size());
  std::transform(numbers.begin(), numbers.end(), text.begin(), [](double number) {
    return R_IsNA(number) ? std::string("NA") : hooi::format_number(number);
  });
  return text;
}
