#ifndef HOOI_API_SOURCE_H
#define HOOI_API_SOURCE_H

#include "api_convert.h"
#include "tucker/objective.h"

namespace hooi::api {

// From the list that as_source() makes in R.
std::unique_ptr<TensorSource> as_source(const Runtime& runtime, const Rcpp::List& source);
// The objective that the same list names, on that source.
std::unique_ptr<Objective> as_objective(TensorSource& data, const Rcpp::List& source);
// The same with other weights of the cells, or null for none.
std::unique_ptr<Objective> as_objective(TensorSource& data, const Rcpp::List& source,
                                        const double* weights);

}  // namespace hooi::api

#endif
