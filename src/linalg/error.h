#ifndef HOOI_LINALG_ERROR_H
#define HOOI_LINALG_ERROR_H

#include <stdexcept>
#include <string>

namespace hooi {

// A fault that the user can act on. In R it has the class hooi_error_<kind>.
class Error : public std::runtime_error {
 public:
  Error(const char* kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  const char* kind() const { return kind_; }

 private:
  const char* kind_;
};

}  // namespace hooi

#endif
