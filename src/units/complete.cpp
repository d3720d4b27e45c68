// One translation unit; see Makevars.
#include "complete/covariance_fill.cpp"
#include "complete/covariance_law.cpp"
#include "complete/covariance_mode.cpp"
