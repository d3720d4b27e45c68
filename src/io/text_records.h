// What a reader of delimited text does not tell: the line and the length of every record, and
// where a quote is out of place.
#ifndef HOOI_IO_TEXT_RECORDS_H
#define HOOI_IO_TEXT_RECORDS_H

#include <string>
#include <string_view>
#include <vector>

#include "kernels/runtime.h"

namespace hooi {

// Text that is valid UTF-8 if and only if this is, with the long runs of ASCII left out.
std::string non_ascii_runs(std::string_view text);

struct Dialect {
  char separator;  // '\0' stands for any run of spaces and tabs.
  char escape;     // What stands before a quote inside quotes: a quote or a backslash.
  int skipped_lines;
};

// One entry for each record that is not blank. Lines and fields count from 1.
struct Survey {
  std::vector<int> line;
  std::vector<int> fields;
  std::vector<int> filled;       // The fields with text,
  std::vector<int> last_filled;  // and the last of them.
  int loose_quotes = 0;          // Fields that start with a quote, but are not quoted as a whole.
  int open_quote_line = 0;       // The first with a quote that is never closed, or 0.
  int swallowing_line = 0;       // The first with a quoted field that holds whole rows, or 0.
};

Survey survey_records(std::string_view text, const Dialect& dialect, size_t most_records);

// Readers guess at escapes and at line breaks inside quotes, so these bytes, which UTF-8 never
// holds, stand in for them.
constexpr char masked_quote = '\xF8';
constexpr char masked_feed = '\xF9';
constexpr char masked_return = '\xFA';

struct NumberColumn {
  size_t field;
  double* values;
  bool is_plain = true;     // Is each field missing, or a number that a double tells from others?
  bool is_integral = true;  // Has each only digits, after any minus sign?
};

struct Extraction {
  size_t first_record;  // Counted from 0 in the survey.
  size_t records;
  std::vector<size_t> text_fields;
  char separator;
  char decimal_mark;
  std::vector<std::string> missing_marks;  // In lower case.
  double missing;
};

// Fills the columns of numbers, and returns the text fields with one record to a line. A last
// field of "0" ends each line, so that none is blank. Numbers and text can take a thread each.
std::string extract_columns(const Runtime& runtime, std::string_view text, const Dialect& dialect,
                            const Extraction& wanted, std::vector<NumberColumn>& numbers);

}  // namespace hooi

#endif
