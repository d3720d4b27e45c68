#ifndef HOOI_API_SOURCE_H
#define HOOI_API_SOURCE_H

#include "api_convert.h"

namespace hooi::api {

// From the list that as_source() makes in R.
std::unique_ptr<TensorSource> as_source(const Runtime& runtime, const Rcpp::List& source);

}  // namespace hooi::api

#endif
