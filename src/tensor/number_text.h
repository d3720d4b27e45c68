// Numbers to text and back, to the last bit. R's own reader is not correctly rounded.
#ifndef HOOI_TENSOR_NUMBER_TEXT_H
#define HOOI_TENSOR_NUMBER_TEXT_H

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string>

namespace hooi {

// Nothing, unless the whole text is a decimal number, an infinity or NaN.
inline std::optional<double> parse_number(const char* text) {
  char* end = nullptr;
  const double number = std::strtod(text, &end);
  if (end == text || *end != '\0' || std::strpbrk(text, "xX(") != nullptr) return std::nullopt;
  return number;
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
