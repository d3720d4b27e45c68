// The one way to Armadillo, so that every file shares the configuration set in Makevars.
#ifndef HOOI_TENSOR_ARMADILLO_H
#define HOOI_TENSOR_ARMADILLO_H

#include <RcppArmadillo/Light>

#endif
