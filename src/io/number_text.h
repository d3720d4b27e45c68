// Numbers to text and back, to the last bit. R's own reader is not correctly rounded.
#ifndef HOOI_IO_NUMBER_TEXT_H
#define HOOI_IO_NUMBER_TEXT_H

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

namespace hooi {

// Nothing, unless the whole text is a decimal number, an infinity or NaN.
inline std::optional<double> parse_number(const char* text) {
  char* end = nullptr;
  const double number = std::strtod(text, &end);
  if (end == text || *end != '\0' || std::strpbrk(text, "xX(") != nullptr) return std::nullopt;
  return number;
}

// The same, for part of a file and either decimal mark.
inline std::optional<double> parse_number(std::string_view text, char decimal_mark) {
#ifdef __cpp_lib_to_chars
  // Several times faster than strtod(), where the standard library has it for doubles.
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const bool is_whole_text = error == std::errc() && end == text.data() + text.size();
  if (decimal_mark == '.' && is_whole_text && std::isfinite(number)) return number;
#endif
  std::string copy(text);
  if (decimal_mark != '.' && text.find('.') != std::string_view::npos) return std::nullopt;
  std::replace(copy.begin(), copy.end(), decimal_mark, '.');
  return parse_number(copy.c_str());
}

// Fifteen digits where they read back as the same number, and otherwise seventeen.
inline std::string format_number(double number) {
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number > 0 ? "Inf" : "-Inf";
  char digits[32];
  std::snprintf(digits, sizeof digits, "%.15g", number);
  if (std::strtod(digits, nullptr) != number) std::snprintf(digits, sizeof digits, "%.17g", number);
  return digits;
}

}  // namespace hooi

#endif
