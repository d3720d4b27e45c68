#include "io/text_records.h"

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <cstring>

#include "io/number_text.h"

namespace hooi {
namespace {

// The bytes to reserve for the text fields of a record.
constexpr size_t kTextPerRecord = 64;
// Parsing a record, in cells read.
constexpr double kRecordCost = 50;

bool is_line_end(char c) { return c == '\n' || c == '\r'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

// A field without its padding and its outer quotes.
struct Field {
  std::string_view text;
  bool is_quoted;
};

class RecordCursor {
 public:
  RecordCursor(std::string_view text, const Dialect& dialect)
      : at_(text.data()), end_(text.data() + text.size()), dialect_(dialect) {
    for (size_t c = 0; c < 256; ++c) {
      const auto byte = static_cast<char>(c);
      ends_field_[c] =
          is_line_end(byte) || (dialect.separator ? byte == dialect.separator : is_padding(byte));
    }
    while (at_ < end_ && next_line_ <= dialect.skipped_lines) {
      at_ = std::find_if(at_, end_, is_line_end);
      pass_line_end();
    }
  }

  // Moves to the next record that is not blank.
  bool advance() {
    while (at_ < end_) {
      read_record();
      const auto has_text = [](const Field& field) { return !field.text.empty(); };
      if (std::any_of(fields.begin(), fields.end(), has_text)) return true;
    }
    return false;
  }

  std::vector<Field> fields;
  int line = 0;
  int loose_quotes = 0;
  int open_quote_line = 0;

 private:
  bool is_padding(char c) const { return (c == ' ' || c == '\t') && c != dialect_.separator; }
  bool ends_field(const char* at) const {
    return at == end_ || ends_field_[static_cast<unsigned char>(*at)];
  }
  const char* past_padding(const char* at) const {
    while (at < end_ && is_padding(*at)) ++at;
    return at;
  }

  // Text mode on Windows can put a second return before a line feed.
  void pass_line_end() {
    const char* past_returns = std::find_if(at_, end_, [](char c) { return c != '\r'; });
    at_ = past_returns < end_ && *past_returns == '\n' ? past_returns + 1 : past_returns;
    ++next_line_;
  }

  void read_record() {
    fields.clear();
    line = next_line_;
    while (true) {
      at_ = past_padding(at_);
      if (at_ == end_ || *at_ != '"' || !read_quoted()) read_bare();
      at_ = past_padding(at_);
      if (at_ == end_ || is_line_end(*at_)) break;
      if (dialect_.separator) ++at_;
    }
    pass_line_end();
  }

  // Copying a field that was just built stalls on its stores, for half the time of a pass.
  void add_field(const char* start, const char* stop, bool is_quoted) {
    Field& field = fields.emplace_back();
    field.text = {start, static_cast<size_t>(stop - start)};
    field.is_quoted = is_quoted;
  }

  bool read_quoted() {
    const char* close = at_ + 1;
    int line_feeds = 0;
    for (; close < end_; ++close) {
      if (*close == dialect_.escape && close + 1 < end_ && close[1] == '"') {
        ++close;
      } else if (*close == '"') {
        break;
      }
      line_feeds += *close == '\n';
    }
    if (close == end_ || !(ends_field(close + 1) || ends_field(past_padding(close + 1))))
      return false;
    add_field(at_ + 1, close, true);
    next_line_ += line_feeds;
    at_ = close + 1;
    return true;
  }

  void read_bare() {
    const char* start = at_;
    const char* stop = start;
    while (!ends_field(stop)) ++stop;
    at_ = stop;
    while (stop > start && is_padding(stop[-1])) --stop;
    add_field(start, stop, false);
    if (start == stop || *start != '"') return;
    ++loose_quotes;
    if (open_quote_line == 0 && std::count(start, stop, '"') % 2 == 1) open_quote_line = next_line_;
  }

  const char* at_;
  const char* end_;
  Dialect dialect_;
  bool ends_field_[256] = {};
  int next_line_ = 1;
};

// Two stray quotes pair up. What lies between them has a row's separators, and a value before its
// first line break.
bool holds_rows(const Field& field, size_t fields, char separator) {
  if (!field.is_quoted) return false;
  const size_t line_end = field.text.find_first_of("\r\n");
  if (line_end == std::string_view::npos || line_end == 0 || fields < 2) return false;
  const auto separators = std::count_if(field.text.begin(), field.text.end(), [&](char c) {
    return separator ? c == separator : c == ' ' || c == '\t';
  });
  return is_digit(field.text[line_end - 1]) && static_cast<size_t>(separators) + 1 >= fields;
}

void append_field(const Field& field, char escape, char separator, std::string& text) {
  const auto is_special = [&](char c) { return c == '"' || c == separator; };
  if (!field.is_quoted && std::none_of(field.text.begin(), field.text.end(), is_special)) {
    text += field.text;
    return;
  }
  text += '"';
  for (size_t i = 0; i < field.text.size(); ++i) {
    char c = field.text[i];
    if (field.is_quoted && c == escape && field.text.substr(i + 1, 1) == "\"") c = field.text[++i];
    text += c == '"' ? masked_quote : c == '\n' ? masked_feed : c == '\r' ? masked_return : c;
  }
  text += '"';
}

bool is_missing_mark(std::string_view text, const std::vector<std::string>& marks) {
  return std::any_of(marks.begin(), marks.end(), [&](const std::string& mark) {
    return std::equal(text.begin(), text.end(), mark.begin(), mark.end(),
                      [](unsigned char c, char lower) { return std::tolower(c) == lower; });
  });
}

// Codes such as 007, and whole numbers of more digits than a double holds, are not plain.
void read_number(std::string_view text, const Extraction& wanted, size_t row,
                 NumberColumn& column) {
  constexpr size_t exact_digits = 15;
  const std::string_view digits = text.substr(text.substr(0, 1) == "-" ? 1 : 0);
  const bool is_integral = !digits.empty() && std::all_of(digits.begin(), digits.end(), is_digit);
  if (is_integral) {
    double size = 0;
    for (const char digit : digits) size = 10 * size + (digit - '0');
    column.values[row] = digits.size() < text.size() ? -size : size;
    column.is_plain = digits.size() <= exact_digits && (digits[0] != '0' || text.size() == 1);
    return;
  }
  const std::optional<double> number = parse_number(text, wanted.decimal_mark);
  column.values[row] = number.value_or(wanted.missing);
  column.is_integral = false;
  column.is_plain = number || is_missing_mark(text, wanted.missing_marks);
}

std::string extract_in_one_pass(std::string_view text, const Dialect& dialect,
                                const Extraction& wanted, std::vector<NumberColumn>& numbers) {
  RecordCursor cursor(text, dialect);
  const auto field_at = [&](size_t place) {
    return place < cursor.fields.size() ? cursor.fields[place] : Field{{}, false};
  };
  std::string lines;
  // Pages that stay untouched cost nothing, and growth would copy.
  if (!wanted.text_fields.empty())
    lines.reserve(std::min(text.size(), kTextPerRecord * wanted.records));
  for (size_t record = 0; record < wanted.first_record; ++record) cursor.advance();
  for (size_t row = 0; row < wanted.records && cursor.advance(); ++row) {
    for (NumberColumn& column : numbers) {
      if (column.is_plain) read_number(field_at(column.field).text, wanted, row, column);
    }
    if (wanted.text_fields.empty()) continue;
    for (const size_t place : wanted.text_fields) {
      append_field(field_at(place), dialect.escape, wanted.separator, lines);
      lines += wanted.separator;
    }
    lines += "0\n";
  }
  return lines;
}

}  // namespace

std::string non_ascii_runs(std::string_view text) {
  constexpr std::uint64_t high_bits = 0x8080808080808080ULL;
  std::string runs;
  for (size_t at = 0; at < text.size(); at += sizeof high_bits) {
    const std::string_view bytes = text.substr(at, sizeof high_bits);
    std::uint64_t word = high_bits;
    if (bytes.size() == sizeof word) std::memcpy(&word, bytes.data(), sizeof word);
    if ((word & high_bits) != 0) {
      runs += bytes;
    } else if (!runs.empty() && runs.back() != ' ') {
      runs += ' ';
    }
  }
  return runs;
}

Survey survey_records(std::string_view text, const Dialect& dialect, size_t most_records) {
  Survey survey;
  // Growth would copy, and touch twice the pages. Few records are shorter than this.
  constexpr size_t short_record = 16;
  for (auto* column : {&survey.line, &survey.fields, &survey.filled, &survey.last_filled}) {
    column->reserve(std::min(most_records, text.size() / short_record));
  }
  RecordCursor cursor(text, dialect);
  while (survey.line.size() < most_records && cursor.advance()) {
    int place = 0;
    int filled = 0;
    int last_filled = 0;
    for (const Field& field : cursor.fields) {
      ++place;
      if (field.text.empty()) continue;
      ++filled;
      last_filled = place;
      if (survey.swallowing_line == 0 && holds_rows(field, cursor.fields.size(), dialect.separator))
        survey.swallowing_line = cursor.line;
    }
    survey.line.push_back(cursor.line);
    survey.fields.push_back(place);
    survey.filled.push_back(filled);
    survey.last_filled.push_back(last_filled);
  }
  survey.loose_quotes = cursor.loose_quotes;
  survey.open_quote_line = cursor.open_quote_line;
  return survey;
}

std::string extract_columns(const Runtime& runtime, std::string_view text, const Dialect& dialect,
                            const Extraction& wanted, std::vector<NumberColumn>& numbers) {
  const bool has_both = !numbers.empty() && !wanted.text_fields.empty();
  const Workload load{has_both ? size_t{2} : size_t{1},
                      kRecordCost * static_cast<double>(wanted.records)};
  if (worker_count(runtime, load) == 1) return extract_in_one_pass(text, dialect, wanted, numbers);
  Extraction without_text = wanted;
  without_text.text_fields.clear();
  std::string lines;
  parallel_for(runtime, load, [&](size_t item, size_t) {
    if (item == 0) {
      extract_in_one_pass(text, dialect, without_text, numbers);
    } else {
      std::vector<NumberColumn> none;
      lines = extract_in_one_pass(text, dialect, wanted, none);
    }
  });
  return lines;
}

}  // namespace hooi
