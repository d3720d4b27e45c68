#ifndef HOOI_API_PLAN_H
#define HOOI_API_PLAN_H

#include "api_convert.h"
#include "tucker/decompose.h"

namespace hooi::api {

// From a start plan joined to a sweep plan.
Plan as_plan(const Rcpp::List& given);

// Counts the sweeps for the progress bar, and keeps the factors of a costly or long fit.
SweepObserver sweep_reporter(const Rcpp::List& plan, const std::function<bool()>& is_costly);

// The residual norm after each sweep, in the user's units.
Rcpp::NumericVector residual_trace(const History& history, double scale);

}  // namespace hooi::api

#endif
