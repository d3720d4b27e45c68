// The one way to Armadillo, so that every file shares the configuration set in Makevars.
#ifndef HOOI_LINALG_ARMADILLO_H
#define HOOI_LINALG_ARMADILLO_H

#include <RcppArmadillo/Light>

#endif
