#include "api_convert.h"
#include "io/text_records.h"

using namespace hooi;

namespace {

std::string_view as_bytes(SEXP bytes) {
  return {reinterpret_cast<const char*>(RAW(bytes)), static_cast<size_t>(XLENGTH(bytes))};
}

// From the list that delimited_source() makes, without a byte order mark or a closing Ctrl-Z.
std::string_view as_text(const Rcpp::List& file) {
  std::string_view text = as_bytes(file["bytes"]);
  if (text.substr(0, 3) == "\xEF\xBB\xBF") text.remove_prefix(3);
  if (!text.empty() && text.back() == '\x1A') text.remove_suffix(1);
  return text;
}

char as_byte(SEXP string) { return CHAR(STRING_ELT(string, 0))[0]; }

Dialect as_dialect(const Rcpp::List& file) {
  return {as_byte(file["sep"]), as_byte(file["escape"]), Rcpp::as<int>(file["skip"])};
}

}  // namespace

// R validates these far sooner than it makes a string of a large file.
// [[Rcpp::export(rng = false)]]
Rcpp::RawVector cpp_non_ascii(SEXP bytes) {
  const std::string runs = non_ascii_runs(as_bytes(bytes));
  return {runs.begin(), runs.end()};
}

// [[Rcpp::export(rng = false)]]
bool cpp_has_bytes(SEXP bytes, SEXP wanted) {
  return as_bytes(bytes).find(as_bytes(wanted)) != std::string_view::npos;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_survey_records(const Rcpp::List& file, double most_records) {
  return api::guarded([&] {
    const Survey survey =
        survey_records(as_text(file), as_dialect(file), static_cast<size_t>(most_records));
    using Rcpp::Named;
    return Rcpp::List::create(Named("line") = survey.line, Named("fields") = survey.fields,
                              Named("filled") = survey.filled,
                              Named("last_filled") = survey.last_filled,
                              Named("loose_quotes") = survey.loose_quotes,
                              Named("open_quote_line") = survey.open_quote_line,
                              Named("swallowing_line") = survey.swallowing_line);
  });
}

// The `lines` of the text fields, and the `numbers` of the others: NULL where they are not plain.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_extract_columns(const Rcpp::List& file, const Rcpp::List& request,
                               const Rcpp::List& settings) {
  return api::guarded([&] {
    const Extraction wanted{Rcpp::as<size_t>(request["first_record"]),
                            Rcpp::as<size_t>(request["records"]),
                            Rcpp::as<std::vector<size_t>>(request["text_fields"]),
                            as_byte(request["sep"]),
                            as_byte(request["dec"]),
                            Rcpp::as<std::vector<std::string>>(request["missing_marks"]),
                            NA_REAL};
    const auto fields = Rcpp::as<std::vector<size_t>>(request["number_fields"]);
    const auto count = static_cast<R_xlen_t>(fields.size());
    Rcpp::List numbers(count);
    std::vector<NumberColumn> columns;
    for (R_xlen_t j = 0; j < count; ++j) {
      Rcpp::NumericVector values(Rcpp::no_init(static_cast<R_xlen_t>(wanted.records)));
      numbers[j] = values;
      columns.push_back({fields[j], values.begin()});
    }
    const std::string lines = extract_columns(api::as_runtime(settings), as_text(file),
                                              as_dialect(file), wanted, columns);
    Rcpp::LogicalVector is_integral(count);
    for (R_xlen_t j = 0; j < count; ++j) {
      is_integral[j] = columns[j].is_integral;
      if (!columns[j].is_plain) numbers[j] = R_NilValue;
    }
    return Rcpp::List::create(Rcpp::Named("lines") = lines, Rcpp::Named("numbers") = numbers,
                              Rcpp::Named("is_integral") = is_integral);
  });
}
